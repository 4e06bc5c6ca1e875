"""Checks the citations in code, model and tests against spec/, and writes spec/traceability.md.

Usage: citations.py [--write] [ROOT]
"""
import argparse
import re
import sys
from collections import defaultdict
from itertools import zip_longest
from pathlib import Path

LINES_IN_ALGORITHM = {1: 11, 2: 31, 3: 62}
ROUTINES = [f"SHVE.{name}" for name in ("Setup", "Enc", "KeyGen", "Query")] + [
    f"LFKA.{name}" for name in ("KeyGen", "FreqSetup", "TokenGen", "FreqFind", "Compare")
]
LINES = [f"A{a}.{n}" for a, last in LINES_IN_ALGORITHM.items() for n in range(1, last + 1)]
LONGEST_RANGE = 6

DEFINITION = re.compile(r"^\| (A\d+\.\d+|(?:SHVE|LFKA)\.\w+|[ER]\d+) \|", re.MULTILINE)
CITATION = re.compile(r"\[(A\d[^\]]*|(?:SHVE|LFKA)\b[^\]]*|[ER]\d+)\]")
RANGE = re.compile(r"(A\d+)\.(\d+)-(\d+)")
TEST = re.compile(r"^(?:TEST|TEST_F|TEST_P|RC_GTEST_PROP)\((\w+),\s*(\w+)")

PLAIN = "src/scheme/ref/algorithms.cpp"
MARGIN = re.compile(r'\bran\("\[([^]]*)\]"')

Places = dict[str, set[str]]


def expand(citation: str) -> list[str]:
    match = RANGE.fullmatch(citation)
    if not match or not 0 < int(match[3]) - int(match[2]) < LONGEST_RANGE:
        return [citation]
    return [f"{match[1]}.{n}" for n in range(int(match[2]), int(match[3]) + 1)]


def scan(root: Path, folder: str, known: list[str], problems: list[str]) -> Places:
    """Maps each cited item to the source files, the model's files, or the tests that cite it."""
    places: Places = defaultdict(set)
    is_model = folder == "proofs-notes"
    for path in sorted((root / folder).rglob("*.v" if is_model else "*.[ch]pp")):
        relative = path.relative_to(root)
        name = path.name if is_model else f"{path.parent.name}/{path.name}"
        place = f"[{name}](../{relative})" if folder == "src" or is_model else ""
        for number, line in enumerate(path.read_text().splitlines(), 1):
            if test := TEST.match(line):
                place = f"[{test[1]}.{test[2]}](../{relative})"
            for citation in CITATION.findall(line if is_model else line.partition("//")[2]):
                for item in expand(citation):
                    if item not in known:
                        problems.append(f"{relative}:{number}: unknown citation [{citation}]")
                    elif place:
                        places[item].add(place)
    return places


def misordered(root: Path) -> list[str]:
    """The plain file has each line once, in the paper's order."""
    found = MARGIN.findall(re.sub("//.*", "", (root / PLAIN).read_text()))
    return [f"{PLAIN} has {ours} where the paper has {theirs}"
            for ours, theirs in zip_longest(found, LINES, fillvalue="nothing")
            if ours != theirs][:1]


def table(items: list[str], *columns: Places) -> str:
    rows = [
        f"| {item} | {' | '.join(', '.join(sorted(places[item])) for places in columns)} |\n"
        for item in items
    ]
    return (
        "# From each line to its code, model and tests\n\n"
        "`ci/spec --write` generates this from citations such as `[A2.11]` in comments. Search a\n"
        "file for the citation to find the statement. Each algorithm line is also in\n"
        f"[the plain version](../{PLAIN}), once and in order.\n\n"
        "| Item | Code | Model | Tests |\n|---|---|---|---|\n" + "".join(rows)
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true")
    parser.add_argument("root", nargs="?", type=Path, default=Path(__file__).parent.parent)
    arguments = parser.parse_args()
    root: Path = arguments.root

    pages = [(root / "spec" / name).read_text() for name in ("algorithms.md", "errata.md")]
    defined = DEFINITION.findall("".join(pages))
    problems = [f"{item} is not in the spec" for item in LINES + ROUTINES if item not in defined]
    problems += misordered(root)
    code = scan(root, "src", defined, problems)
    tests = scan(root, "tests", defined, problems)
    model = scan(root, "proofs-notes", defined, problems)
    scan(root, "fuzz", defined, problems)
    problems += [f"{item} has no code" for item in defined if not code[item]]
    problems += [f"{item} is not in the model" for item in defined if not model[item]]
    problems += [f"{item} has no test" for item in defined if not tests[item]]

    output = root / "spec/traceability.md"
    if arguments.write:
        output.write_text(table(defined, code, model, tests))
    elif output.read_text() != table(defined, code, model, tests):
        problems.append("spec/traceability.md is out of date; run ci/spec --write")

    def covered(items: list[str]) -> str:
        return f"{sum(bool(code[i] and model[i] and tests[i]) for i in items)} of {len(items)}"

    print(covered(LINES), "lines and", covered(ROUTINES), "routines have code, model and test")
    for problem in problems:
        print(problem, file=sys.stderr)
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
