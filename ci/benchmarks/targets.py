"""The performance targets, each as a ratio within one run."""
import os
import shutil
import subprocess
from functools import cache
from statistics import median

from corpus import Corpus
from measure import PYTHON_DOCS, WORK, Usage, benchmarks, espcks, espcks_with_peak, report

MILLION = 1_000_000


def micros(value: float, floor: float) -> str:
    return f"{value * 1e6:.1f} against {floor * 1e6:.1f} µs"


def floor_of(kind: str) -> float:
    """An `add` runs through many changes of the machine's speed, so its floor takes longer too."""
    seconds = 3 if kind == "triple" else 0.3
    return benchmarks(f"^floor/{kind}$", 1, seconds)[f"floor/{kind}"]["cpu"]


def memory() -> None:
    results = benchmarks("^(update|search)", 1)
    for measure, name, limit in (("Update CPU per triple", "update", 1.12),
                                 ("Search CPU per row and x-term", "search", 1.10)):
        ratio, floor = results[name]["ratio"], results[name]["floor"]
        report(f"{measure}, in memory / floor", ratio, limit, micros(ratio * floor, floor))
    for side, limit in (("server", 1.05), ("client", 1.15)):
        report(f"Search CPU / odxt's, {side}", results["search"][side], limit, "")


@cache
def corpus_of(pairs: int) -> Corpus:
    return Corpus(pairs)


def add(corpus: Corpus, threads: int) -> tuple[Usage, float]:
    shutil.rmtree(WORK / corpus.vault, ignore_errors=True)
    subprocess.run([WORK.parent / "release/espcks", "--vault", WORK / corpus.vault, "init"],
                   check=True, stderr=subprocess.DEVNULL)
    os.sync()
    result = espcks_with_peak("--vault", corpus.vault, "--threads", str(threads), "add",
                              corpus.folder)
    corpus.search(["rare", "common"], corpus.rare)
    return result


def report_speedup(what: str, pairs: list[tuple[Usage, Usage]]) -> None:
    results = benchmarks("^floor/wall")
    ceiling = (results["floor/wall/real_time/threads:1"]["wall"]
               / results["floor/wall/real_time/threads:2"]["wall"])
    busy = median(two.cpu / two.wall for _, two in pairs)
    report(f"Wall time of a large {what}, 1 thread / 2",
           median(one.wall / two.wall for one, two in pairs), 1.8,
           f"{busy:.2f} cores busy; the floor itself gains {ceiling:.2f}", at_least=True)


def small_files() -> None:
    corpus = Corpus(300_000, 30)
    adds = [(floor_of("triple"), add(corpus, 1)[0].cpu, floor_of("triple")) for _ in range(3)]
    floor = median((before + after) / 2 for before, _, after in adds)
    cost = median(cpu for _, cpu, _ in adds) / corpus.pairs
    report("add CPU per pair, 10,000 files of 30 words / floor", cost / floor, 1.40,
           micros(cost, floor))


def disk() -> None:
    small_files()
    corpus = corpus_of(MILLION)
    adds = [(floor_of("triple"), add(corpus, 1), floor_of("triple"), add(corpus, 2))
            for _ in range(3)]
    floor = median((before + after) / 2 for before, _, after, _ in adds)
    cost = median(one.cpu for _, (one, _), _, _ in adds) / MILLION
    report("add CPU per pair, whole process, 1 million pairs / floor", cost / floor, 1.25,
           micros(cost, floor))
    report_speedup("add", [(one, two) for _, (one, _), _, (two, _) in adds])
    peak = max(peak for _, _, _, (_, peak) in adds)
    report("Peak memory of add, 1 million pairs, MiB", peak, 512, "")
    stored = sum(path.stat().st_size for path in (WORK / corpus.vault / "server").iterdir())
    bodies = sum((WORK / name).stat().st_size for name in corpus.names)
    report("Server bytes per pair, without bodies", (stored - bodies) / MILLION, 650, "")

    # Every row matches, so every header is fetched too.
    rounds = [(floor_of("row"), corpus.search(["common", "every"], corpus.names, 1),
               corpus.search(["common", "every"], corpus.names, 2)) for _ in range(15)]
    floor = median(floor for floor, _, _ in rounds)
    cost = median(one.cpu for _, one, _ in rounds) / len(corpus.names)
    report("Search CPU per row, whole process, 10,000 rows / floor", cost / floor, 1.12,
           micros(cost, floor))
    report_speedup("search", [(one, two) for _, one, two in rounds])

    times, alone = [], []
    for number in range(7):
        words = [f"new{number}", *(f"word{n * 700}" for n in range(99))]
        (WORK / words[0]).write_text(" ".join(words))
        times.append(espcks("--vault", corpus.vault, "--threads", "1", "add", words[0]).wall)
        corpus.search(words[:2], words[:1])
        alone.append(benchmarks("^counters", 1)["counters"]["wall"])
    report("Adding one document to 1 million pairs / encrypting C", median(times) / median(alone),
           1.4, f"{median(times) * 1e3:.0f} against {median(alone) * 1e3:.0f} ms, 1 thread")


def large() -> None:
    small, middle, big = (corpus_of(pairs) for pairs in (100_000, MILLION, 10 * MILLION))
    add(small, 2)
    before = add(middle, 2)[0].wall
    usage, peak = add(big, 2)
    base = (before + add(middle, 2)[0].wall) / 2 / middle.pairs
    report("add time per pair, 10 million / 1 million", usage.wall / big.pairs / base, 1.3,
           micros(usage.wall / big.pairs, base))
    report("Peak memory of add, 10 million pairs, MiB", peak, 1024, "")
    for words in (["rare", "common"], ["common", "rare"]):
        pairs = [[c.search(words, c.rare).wall for c in (big, small)] for _ in range(41)]
        slow, fast = (median(times) for times in zip(*pairs))
        report(f"Search for '{' '.join(words)}', 10 million pairs / 100,000", slow / fast, 1.5,
               f"{slow * 1e3:.1f} against {fast * 1e3:.1f} ms")


def audit() -> None:
    results = benchmarks("^corpus/", 3)
    audited, plain = results["corpus/audited"]["wall"], results["corpus/plain"]["wall"]
    report("Audit of Python's documentation / the same run unaudited", audited / plain, 3,
           f"{audited:.1f} against {plain:.1f} s")
    report("Peak memory of that audit, MiB", espcks_with_peak("audit", PYTHON_DOCS)[1], 1024, "")


def audit_of(pairs: int) -> tuple[Usage, float]:
    return espcks_with_peak("audit", "--seed", "1", corpus_of(pairs).folder)


def large_audit() -> None:
    (before, low), (ten, high), (after, _) = (audit_of(size * MILLION) for size in (1, 10, 1))
    one = (before.wall + after.wall) / 2
    report("Peak memory of an audit of 1 million pairs, MiB", low, 1024, "")
    report("Time of an audit, 10 million pairs / 1 million", ten.wall / one, 10,
           f"{ten.wall:.0f} against {before.wall:.0f} and {after.wall:.0f} s")
    report("Its peak memory, 10 million pairs / 1 million", high / low, 10,
           f"{high:.0f} against {low:.0f} MiB")


def group() -> None:
    results = benchmarks("^(floor|p256)/(triple|row)$")
    for kind in ("triple", "row"):
        botan, sodium = (results[f"{name}/{kind}"]["cpu"] for name in ("p256", "floor"))
        print(f"The floor for a {kind} in Botan's P-256 / in libsodium's ristretto255: "
              f"{botan / sodium:.1f}, {micros(botan, sodium)}")
