"""Measures the tests and the fuzzers by the mutants that they notice. See spec/testing.md.

Usage: main.py [tests|fuzzers] [PATH...]
"""
import os
import re
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import tree
from rules import Mutant
from tree import COPY, PROGRAMS, ROOT, WORK
from trials import Check, survivors

Mutants = dict[int, Mutant]

TEST_PROGRAMS = ["scheme-tests", "properties-tests", "leakage-tests", "tools-tests", "vault-tests"]
# These repeat what other tests run, a great many times. Leaving them out can only lower the score.
SLOW_TESTS = ("Bloom.Counted*:Bloom.Fill*:Shuffles.*:Injection.*:Attack.*:*Thousands*:*OnDisk"
              ":Vault.Agrees*")
VAULT_SCRIPTS = ["test_vault", "test_faults", "test_parties", "test_names", "test_released_formats"]
FUZZ_TARGETS = ["message", "server", "client"]
FUZZ_SECONDS = 90
# What a frame passes through between the bytes and the index in memory.
MESSAGE_PATH = re.compile(r"src/scheme/(wire|party|store|tuned|blocks)/")
LEAST_BY_TESTS, LEAST_BY_FUZZERS, MOST_SILENT_GUARDS = 0.95, 0.75, 5


def step(title: str) -> None:
    print(f"\n== {title}", flush=True)


def list_tests() -> list[Check]:
    checks = [Check("vectors", [PROGRAMS / "make-vectors"])]
    for program in TEST_PROGRAMS:
        listing = subprocess.run(
            [PROGRAMS / program, "--gtest_list_tests", f"--gtest_filter=-{SLOW_TESTS}"],
            capture_output=True, text=True, check=True).stdout
        for suite, tests in re.findall(r"(?m)^(\S+\.).*\n((?:  .*\n)+)", listing):
            checks += [Check(suite + test, [PROGRAMS / program, f"--gtest_filter={suite}{test}"])
                       for test in re.findall(r"(?m)^  (\S+)", tests)]
    for script in VAULT_SCRIPTS:
        case = ""
        for new_case, test in re.findall(r"(?m)^class (\w+)|^    def (test_\w+)",
                                         (COPY / f"tests/cli/{script}.py").read_text()):
            case = new_case or case
            name = f"{script}.{case}.{test}"
            if test:
                checks.append(Check(name, [sys.executable, "-m", "unittest", name], True))
    return checks


def print_scores(mutants: Mutants, alive: list[int]) -> None:
    for groups in ({n: mutant.rule for n, mutant in mutants.items()},
                   {n: "/".join(Path(mutant.file).parts[1:3]) for n, mutant in mutants.items()},
                   dict.fromkeys(mutants, "all")):
        missed = Counter(groups[number] for number in alive)
        for group, count in sorted(Counter(groups.values()).items()):
            noticed = count - missed[group]
            print(f"{group:14} {noticed:5} of {count:5} {noticed / count:7.1%}")
        print()


def listed_survivors() -> set[str]:
    """The file has a reason, and under it the indented names of the mutants that it explains."""
    lines = Path(__file__).with_name("survivors.txt").read_text().splitlines()
    return {line.strip() for line in lines if line.startswith(" ")}


def measure_tests(mutants: Mutants, is_whole: bool) -> list[str]:
    step(f"The tests, on {len(mutants)} mutants")
    checks = list_tests()
    alive = survivors(mutants, checks)
    print_scores(mutants, alive)
    listed = listed_survivors()
    problems = [f"line {mutants[number].line} survives, with no reason given:\n"
                f"  {mutants[number].name}" for number in alive
                if mutants[number].name not in listed]
    reached = set().union(*(check.reached for check in checks))
    silent = [mutant.name for number, mutant in mutants.items()
              if mutant.rule == "guard" and number not in reached]
    print(f"{len(silent)} guards fire in no test", *silent, sep="\n  ")
    if len(silent) > MOST_SILENT_GUARDS:
        problems.append(f"more than {MOST_SILENT_GUARDS} guards fire in no test")
    if is_whole:
        problems += [f"listed, and not a survivor: {name}"
                     for name in sorted(listed - {mutants[number].name for number in alive})]
    if is_whole and len(alive) > (1 - LEAST_BY_TESTS) * len(mutants):
        problems.append(f"the tests kill less than {LEAST_BY_TESTS:.0%}")
    return problems


def measure_fuzzers(mutants: Mutants) -> list[str]:
    corpora = WORK / "corpora"
    shutil.rmtree(corpora, ignore_errors=True)
    subprocess.run(["bash", ROOT / "ci/fuzz", str(FUZZ_SECONDS), *FUZZ_TARGETS], check=True,
                   env={**os.environ, "ESPCKS_FUZZ_RUNS": str(corpora)})
    on_path = {n: mutant for n, mutant in mutants.items() if MESSAGE_PATH.match(mutant.file)}
    step(f"Those corpora, on the {len(on_path)} mutants on a message's path")
    alive = survivors(on_path, [
        Check(name, [PROGRAMS / f"replay_{name}", ROOT / "fuzz/corpus" / name,
                     corpora / name / "corpus"]) for name in FUZZ_TARGETS])
    if on_path:
        print_scores(on_path, alive)
    guards = [number for number, mutant in on_path.items() if mutant.rule == "guard"]
    missed = [on_path[number].name for number in guards if number in alive]
    print(f"The loss of {len(missed)} guards is not noticed", *missed, sep="\n  ")
    if len(missed) > (1 - LEAST_BY_FUZZERS) * len(guards):
        return [f"the fuzzers notice the loss of less than {LEAST_BY_FUZZERS:.0%} of the guards"]
    return []


def main(arguments: list[str]) -> int:
    part = arguments.pop(0) if arguments[:1] in (["tests"], ["fuzzers"]) else None
    step("Generating the mutants")
    everything = tree.generate()
    mutants = {number: mutant for number, mutant in enumerate(everything)
               if not arguments or any(map(Path(mutant.file).is_relative_to, arguments))}
    if not mutants:
        sys.exit("no mutant is under those paths; see spec/testing.md for what is mutated")
    tree.build(everything, [*TEST_PROGRAMS, "make-vectors", "espcks-program",
                            *(f"replay_{name}" for name in FUZZ_TARGETS)])
    problems = measure_tests(mutants, not arguments) if part != "fuzzers" else []
    problems += measure_fuzzers(mutants) if part != "tests" else []
    print(*problems, sep="\n")
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
