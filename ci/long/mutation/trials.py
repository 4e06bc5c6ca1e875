"""Runs checks on the mutated build: once to see what each reaches, and then on those mutants."""
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

from rules import Mutant
from tree import COPY, PROGRAMS

MOST_MUTANTS = 1 << 16
# A mutant may ask for any amount.
LIMITS = ["prlimit", f"--as={6 << 30}", "--core=0"]


@dataclass
class Check:
    """One test, or one fuzz target on its corpus."""
    name: str
    command: list[str | Path]
    is_for_guards_only: bool = False
    seconds: float = 0
    reached: set[int] = field(default_factory=set)

    def passes(self, patience: float, **variables: str) -> bool:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            os.chmod(scratch, 0o1777)
            environment = {**os.environ, **variables, "RC_PARAMS": "seed=1 noshrink=1",
                           "TMPDIR": scratch, "ESPCKS": str(PROGRAMS / "espcks"),
                           "PYTHONPATH": str(COPY / "tests/cli")}
            process = subprocess.Popen([*LIMITS, *self.command], cwd=scratch, env=environment,
                                       stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
                                       start_new_session=True)
            try:
                return process.wait(patience) == 0
            except subprocess.TimeoutExpired:
                os.killpg(process.pid, signal.SIGKILL)
                process.wait()
                return False

    def survey(self) -> None:
        with tempfile.NamedTemporaryFile() as marks:
            marks.truncate(MOST_MUTANTS)
            os.chmod(marks.name, 0o666)  # some tests run the program as another user
            started = time.monotonic()
            if not self.passes(900, ESPCKS_REACHED=marks.name):
                sys.exit(f"{self.name} fails without any mutant")
            self.seconds = time.monotonic() - started
            self.reached = {number for number, mark in enumerate(marks.read()) if mark}


def survivors(mutants: dict[int, Mutant], checks: list[Check]) -> list[int]:
    """Those that no check fails on. One that takes ten times as long as it did has failed."""
    kills: dict[str, Counter[str]] = defaultdict(Counter)

    def survives(number: int) -> bool:
        mutant = mutants[number]
        able = [check for check in checks if number in check.reached
                and (mutant.rule == "guard" or not check.is_for_guards_only)]
        # A check that has killed the mutant's neighbours is likely to kill it too.
        able.sort(key=lambda check: check.seconds / (1 + 10 * kills[mutant.file][check.name]))
        for check in able:
            if not check.passes(5 + 10 * check.seconds, ESPCKS_MUTANT=str(number)):
                kills[mutant.file][check.name] += 1
                return False
        return True

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(Check.survey, checks))
        return [number for number, lives in zip(mutants, pool.map(survives, mutants)) if lives]
