"""Holds each file's coverage to its floor.

Usage: llvm-cov export --summary-only ... | floors.py FLOORS
"""
import json
import sys
from pathlib import Path

MEASURES = ("lines", "branches")


def read_floors(path: Path) -> dict[str, list[int]]:
    """For each file, how many lines and how many branches may be missed."""
    rows = [line.split() for line in path.read_text().splitlines() if line and line[0] != "#"]
    return {name: [int(lines), int(branches)] for name, lines, branches, *_ in rows}


def main(floors_path: Path) -> None:
    floors = read_floors(floors_path)
    report = json.load(sys.stdin)["data"][0]
    summaries = {file["filename"].rpartition("src/scheme/")[2]: file["summary"]
                 for file in report["files"]}
    problems = [f"{name} has a floor and was not measured" for name in floors.keys() - summaries]
    for name, summary in summaries.items():
        for measure, allowed in zip(MEASURES, floors.get(name, [0, 0])):
            missed = summary[measure]["count"] - summary[measure]["covered"]
            if missed > allowed:
                problems.append(f"{name} misses {missed} of its {measure}, and may miss {allowed}")
    for name, summary in [*summaries.items(), ("all", report["totals"])]:
        print(f"{name:26}", *(f"{summary[measure]['covered']:5} of {summary[measure]['count']:4} "
                              f"{measure}" for measure in MEASURES))
    if problems:
        sys.exit("\n".join([*problems, f"The floors are in {floors_path}."]))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
