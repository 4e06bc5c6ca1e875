"""Checks the citations in code, model and tests against spec/, and writes spec/traceability.md.

A test's citation counts only inside its body, and only if the test runs. With --build, the citing
tests are run from that folder to see that they do.

Usage: citations.py [--write] [--build FOLDER] [ROOT]
"""
import argparse
import json
import re
import subprocess
import sys
import tempfile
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
# clang-format puts a test's last brace alone on its line, unless the whole test is one line.
TEST = re.compile(r"^(?:TEST|TEST_F|TEST_P|RC_GTEST_PROP)\((\w+),\s*(\w+)"
                  r"(?:[^\n]*\}(?: *//[^\n]*)?$|.*?^\})", re.MULTILINE | re.DOTALL)
SWITCHED_OFF = re.compile(r"^ */\*.*?\*/|^#if 0\b.*?^#endif", re.MULTILINE | re.DOTALL)
TEST_PROGRAMS = ["scheme-tests", "properties-tests", "leakage-tests", "tools-tests", "vault-tests"]

PLAIN = "src/scheme/ref/algorithms.cpp"
MARGIN = re.compile(r'\bran\("\[([^]]*)\]"')

Places = dict[str, set[str]]


def expand(citation: str) -> list[str]:
    match = RANGE.fullmatch(citation)
    if not match or not 0 < int(match[3]) - int(match[2]) < LONGEST_RANGE:
        return [citation]
    return [f"{match[1]}.{n}" for n in range(int(match[2]), int(match[3]) + 1)]


def cited_in(text: str, is_model: bool = False) -> list[str]:
    """In C++, only comments have citations."""
    comments = [line if is_model else line.partition("//")[2] for line in text.splitlines()]
    return [item for comment in comments for citation in CITATION.findall(comment)
            for item in expand(citation)]


def files_in(root: Path, folder: str) -> list[Path]:
    return sorted((root / folder).rglob("*.v" if folder == "proofs-notes" else "*.[ch]pp"))


def unknown_citations(root: Path, known: list[str]) -> list[str]:
    return [f"{path.relative_to(root)}:{number}: unknown citation [{item}]"
            for folder in ("src", "tests", "fuzz", "proofs-notes")
            for path in files_in(root, folder)
            for number, line in enumerate(path.read_text().splitlines(), 1)
            for item in cited_in(line, path.suffix == ".v") if item not in known]


def citing_files(root: Path, folder: str) -> Places:
    places: Places = defaultdict(set)
    for path in files_in(root, folder):
        is_model = path.suffix == ".v"
        name = path.name if is_model else f"{path.parent.name}/{path.name}"
        for item in cited_in(path.read_text(), is_model):
            places[item].add(f"[{name}](../{path.relative_to(root)})")
    return places


def tests_that_pass(build: Path, names: set[str]) -> set[str]:
    """A parameterised test runs as Prefix/Suite.Name/0, and counts under Suite.Name."""
    patterns = ":".join(f"{name}:*/{name}/*" for name in names)
    passed = set()
    for program in TEST_PROGRAMS:
        with tempfile.NamedTemporaryFile(suffix=".json") as results:
            subprocess.run([build / program, f"--gtest_filter={patterns}",
                            f"--gtest_output=json:{results.name}"], stdout=subprocess.DEVNULL)
            suites = json.loads(Path(results.name).read_text())["testsuites"]
        passed |= {f"{suite['name'].split('/')[-1]}.{test['name'].split('/')[0]}"
                   for suite in suites for test in suite["testsuite"]
                   if test["result"] == "COMPLETED" and "failures" not in test}
    return passed & names


def citing_tests(root: Path, build: Path | None) -> Places:
    found = [(f"{test[1]}.{test[2]}", path, cited_in(test[0]))
             for path in files_in(root, "tests")
             for test in TEST.finditer(SWITCHED_OFF.sub("", path.read_text()))
             if "DISABLED_" not in test[1] + test[2] and "GTEST_SKIP" not in test[0]]
    running = {name for name, _, items in found if items}
    if build:
        running = tests_that_pass(build, running)
    places: Places = defaultdict(set)
    for name, path, items in found:
        for item in items if name in running else []:
            places[item].add(f"[{name}](../{path.relative_to(root)})")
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
        "file for the citation to find the statement. A test is listed if the citation is inside\n"
        "its body, and it runs and passes. Each algorithm line is also in\n"
        f"[the plain version](../{PLAIN}), once and in order.\n\n"
        "| Item | Code | Model | Tests |\n|---|---|---|---|\n" + "".join(rows)
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true")
    parser.add_argument("--build", type=Path)
    parser.add_argument("root", nargs="?", type=Path, default=Path(__file__).parent.parent)
    arguments = parser.parse_args()
    root: Path = arguments.root

    pages = [(root / "spec" / name).read_text() for name in ("algorithms.md", "errata.md")]
    defined = DEFINITION.findall("".join(pages))
    problems = [f"{item} is not in the spec" for item in LINES + ROUTINES if item not in defined]
    problems += misordered(root)
    problems += unknown_citations(root, defined)
    code = citing_files(root, "src")
    model = citing_files(root, "proofs-notes")
    tests = citing_tests(root, arguments.build)
    problems += [f"{item} has no code" for item in defined if not code[item]]
    problems += [f"{item} is not in the model" for item in defined if not model[item]]
    problems += [f"{item} has no test that runs" for item in defined if not tests[item]]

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
