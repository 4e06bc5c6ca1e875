"""Runs the Google Benchmark program, and times whole commands."""
import json
import os
import statistics
import subprocess
import sys
import time
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]
PROGRAMS = ROOT / "build/release"
WORK = ROOT / "build/bench"
PYTHON_DOCS = Path(f"/usr/share/doc/python3.{sys.version_info[1]}/html/_sources")

Results = dict[str, dict[str, float]]


def benchmarks(pattern: str, repetitions: int = 5, seconds: float = 0.1) -> Results:
    """Each benchmark's median, in seconds. Repetitions are interleaved, so drift hits all alike."""
    output = subprocess.run(
        [PROGRAMS / "bench", f"--benchmark_filter={pattern}", "--benchmark_format=json",
         f"--benchmark_repetitions={repetitions}", f"--benchmark_min_time={seconds}",
         "--benchmark_enable_random_interleaving"],
        stdout=subprocess.PIPE, check=True,
        env={**os.environ, "ESPCKS_BENCH_CORPUS": str(PYTHON_DOCS)}).stdout
    samples: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for run in json.loads(output)["benchmarks"]:
        if run.get("error_occurred"):
            sys.exit(f"{run['name']}: {run['error_message']}")
        if run["run_type"] == "iteration":
            fields = samples[run["name"].split("/manual_time")[0].split("/iterations")[0]]
            fields["cpu"].append(run["cpu_time"] / 1e9)
            fields["wall"].append(run["real_time"] / 1e9)
            for counter in ("client", "server", "floor", "ratio"):
                fields[counter].append(run.get(counter, 0))
    return {name: {field: statistics.median(values) for field, values in fields.items()}
            for name, fields in samples.items()}


class Usage(NamedTuple):
    cpu: float
    wall: float
    output: str


def espcks(*arguments: str | Path, prefix: tuple[str | Path, ...] = ()) -> Usage:
    started = time.perf_counter()
    with subprocess.Popen([*prefix, PROGRAMS / "espcks", *arguments], cwd=WORK, text=True,
                          stdout=subprocess.PIPE) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"espcks {arguments} failed")
    return Usage(usage.ru_utime + usage.ru_stime, time.perf_counter() - started, output)


def espcks_with_peak(*arguments: str | Path) -> tuple[Usage, float]:
    """Also the peak memory in MiB. A child of Python would report at least Python's own."""
    usage = espcks(*arguments, prefix=("/usr/bin/time", "-f", "%M", "-o", WORK / "peak"))
    return usage, int((WORK / "peak").read_text()) / 1024


def report(measure: str, value: float, limit: float, detail: str, at_least: bool = False) -> None:
    holds = value >= limit if at_least else value <= limit
    target = f"{'at least' if at_least else 'at most'} {limit:g}"
    print(f"{measure:62} {value:7.2f}  {target:13} {'holds ' if holds else 'MISSED'}  {detail}",
          flush=True)
