"""Applies each mutant of mutants.py to a copy of the sources, and runs the tests on it."""
import os
import shutil
import subprocess
import sys
from pathlib import Path

from citations import LINES, ROUTINES, expand
from mutants import COMPUTES_NOTHING, MUTANTS, Mutant

ROOT = Path(__file__).resolve().parent.parent
COPY = ROOT / "build/mutate/sources"
TREE = ROOT / "build/mutate/build"
SECONDS_BEFORE_HANG = 120


def build(program: str) -> None:
    command = ["cmake", "--build", str(TREE), "--parallel", str(os.cpu_count()), "--target",
               program]
    result = subprocess.run(command, capture_output=True, text=True)
    if result.returncode != 0:
        sys.exit(f"{result.stdout}\nThat does not compile, so it would show nothing.")


def passes(program: str, *arguments: str) -> bool:
    build(program)
    try:
        return subprocess.run([TREE / program, *arguments], cwd=TREE, capture_output=True,
                              env={**os.environ, "RC_PARAMS": "seed=1"},
                              timeout=SECONDS_BEFORE_HANG).returncode == 0
    except subprocess.TimeoutExpired:
        return False


def run_tests() -> tuple[bool, bool]:
    """Whether the tests pass without the frozen vectors, and whether they pass with them."""
    # The tests of the filter's rate are slow, and are not about any one line.
    options = ("--gtest_fail_fast", "--gtest_filter=-Bloom.*")
    if not passes("scheme-tests", *options):
        return False, False
    return True, passes("make-vectors")


def mutated(mutant: Mutant) -> str:
    source = (ROOT / "src/scheme" / mutant.file).read_text()
    if source.count(mutant.old) != 1:
        sys.exit(f"{mutant.item}: {mutant.file} does not have exactly one `{mutant.old}`")
    return source.replace(mutant.old, mutant.new)


def check_list() -> None:
    covered = {item for mutant in MUTANTS for item in expand(mutant.item)}
    exempt = {item for citation in COMPUTES_NOTHING for item in expand(citation)}
    if missing := [item for item in LINES + ROUTINES if item not in covered | exempt]:
        sys.exit(f"no mutant for {', '.join(missing)}")
    for mutant in MUTANTS:
        mutated(mutant)


def main() -> int:
    check_list()
    if sys.argv[1:] == ["--check"]:
        print(f"Each of the {len(MUTANTS)} mutants applies, and each computing line has one")
        return 0
    chosen = [m for m in MUTANTS if len(sys.argv) == 1 or set(expand(m.item)) & set(sys.argv)]
    if not chosen:
        sys.exit("no mutant has that item")
    shutil.rmtree(COPY, ignore_errors=True)
    shutil.copytree(ROOT, COPY, ignore=shutil.ignore_patterns(".*", "build"),
                    copy_function=shutil.copy)
    subprocess.run(["cmake", "-S", COPY, "-B", TREE, "-G", "Ninja", "-DESPCKS_TESTS=ON",
                    "-DESPCKS_PROGRAM=OFF", "-DCMAKE_BUILD_TYPE=None"],
                   check=True, stdout=subprocess.DEVNULL)
    if run_tests() != (True, True):
        sys.exit("the tests fail without any mutant")

    by_tests = by_any = 0
    for mutant in chosen:
        path = COPY / "src/scheme" / mutant.file
        original = path.read_text()
        path.write_text(mutated(mutant))
        tests_pass, vectors_pass = run_tests()
        path.write_text(original)
        by_tests += not tests_pass
        by_any += not (tests_pass and vectors_pass)
        verdict = "killed" if not tests_pass else "SURVIVED" if vectors_pass else "vectors only"
        print(f"{mutant.item:15} {verdict:13} {mutant.old}  ->  {mutant.new}", flush=True)
    print(f"{by_any} of {len(chosen)} mutants killed; {by_tests} without the frozen vectors")
    return 0 if by_any == len(chosen) else 1


if __name__ == "__main__":
    sys.exit(main())
