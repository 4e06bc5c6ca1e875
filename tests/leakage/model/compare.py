"""Runs the extracted model beside espcks on seeded random histories. Run by ci/prove.

Usage: compare.py ESPCKS MODEL HISTORIES      HISTORIES is for each profile, and again for R4
"""
import json
import random
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from views import pattern, view_of, without_positions


def random_steps(rng):
    """Small alphabets, so that ties, repeats, partial deletions and reused ids are common."""
    words = range(rng.randint(3, 8))
    for batch in range(rng.randint(1, 5)):
        for _ in range(rng.choice((0, 1, 2, 3, 5, 8)) if batch or rng.random() < 0.95 else 0):
            yield (rng.choice(("add", "add", "add", "del")), rng.randrange(6),
                   *rng.choices(words, k=rng.randint(1, 4)))
        yield ("commit",)
        for _ in range(rng.randint(0, 3)):
            yield ("search", *sorted(rng.sample(words, rng.choice((1, 2, 2, 3, len(words))))))


def for_the_model(steps, profile, bound):
    """Under `repaired`, a workload's steps edit documents, and the model applies R2 itself."""
    now, stored, triples = {}, {}, 0
    lines = []
    for command, *rest in steps:
        if command in ("add", "del"):
            name, *words = rest
            held = now.get(name, stored.get(name, set()))
            now[name] = held | set(words) if command == "add" else held - set(words)
            if profile == "paper":
                lines += [(command, name, word) for word in words]
                triples += len(words)
            continue
        if profile != "paper":
            lines += [("change", name, *sorted(words)) for name, words in now.items()
                      if words != stored.get(name, set())]
        stored, now = {**stored, **now}, {}
        lines.append((command, *rest))
    return as_text([(profile, bound or triples), *lines], ";")


def as_text(steps, separator):
    return separator.join(" ".join(map(str, step)) for step in steps) + "\n"


def leakage_pattern(searches):
    bags = []
    for batch, terms, rows in searches:
        bags.append([(batch, int(present), label) for present, label in terms])
        for written_in, entry, matched, tags in rows:
            bags += [[(written_in, entry, int(matched))], [(tag,) for tag in tags]]
    return pattern(bags)


def facts_of_the_program(report, bags, kinds):
    allowed = [search["allowed"] for search in report["searches"]]
    return {
        "answers": [sorted(map(int, search["answer"])) for search in report["searches"]],
        "rows": sum(search["rows"] for search in report["searches"]),
        "match bits": [row["match"] for s in report["searches"] for row in s["seen"]["rows"]],
        "the paper's leakage": [
            (sorted([int(found["id"]), found["times"]] for found in a["TimeDB"]), a["Upd"],
             a["s_term"]) for a in allowed],
        "an update's leakage": [[bags[i][0][0], len(bags[i + 1]), len(bags[i + 2])]
                                for i, kind in enumerate(kinds) if kind == "Begin"],
        "a search's leakage": leakage_pattern(
            (a["after_batch"], [(t["present"], ("term", t["label"])) for t in a["terms"]],
             [(row["batch"], ("entry", row["entry"]), row["match"], map(str, row["cross_tags"]))
              for row in a["rows"]]) for a in allowed),
        "the view": pattern(without_positions(bags, kinds)),
    }


def facts_of_the_model(model, kinds):
    rows = [bag[0] for bag, kind in zip(model["view"], kinds) if kind == "row"]
    fits = len(model["view"]) == len(kinds)
    return {
        "answers": [sorted(answer) for answer in model["answers"]],
        "rows": len(rows) + (len(model["view"]) - len(kinds)) // 2,
        "match bits": fits and [row[-1] == 1 for row in rows],
        "the paper's leakage": [
            (sorted([name, sorted(times)] for name, times in s["TimeDB"]), s["Upd"], s["s_term"])
            for s in model["printed"]],
        "an update's leakage": [step for step in model["corrected"] if isinstance(step, list)],
        "a search's leakage": leakage_pattern(
            (s["batch"], [(present, (s["batch"], present, n)) for present, n in s["terms"]],
             [(b, (b, n), matched, map(str, tags)) for b, n, matched, tags in s["rows"]])
            for s in model["corrected"] if isinstance(s, dict)),
        "the view": fits and pattern(without_positions(model["view"], kinds)),
    }


def compare(espcks, model, profile, seed):
    """Returns counts of what the history had. Exits if the two differ."""
    rng = random.Random(f"{profile} {seed}")
    steps = list(random_steps(rng))
    # A history has up to 8 keywords, so the first bound may leave no room for a dummy.
    bound = rng.choice((8, 9, 20, 1000)) if profile == "padded" else None
    scheme = ["--pad-counters", str(bound)] if bound else ["--profile", profile]
    command = ["audit", *scheme, "--seed", str(seed), "--json"]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "workload").write_text(as_text(steps, "\n"))
        run = subprocess.run([espcks, *command, "--workload", "workload", "--trace", "trace"],
                             cwd=folder, stdout=subprocess.PIPE)
        assert run.returncode in (0, 1), f"espcks failed on:\n{as_text(steps, chr(10))}"
        bags, kinds = view_of(Path(folder, "trace").read_text().splitlines())
    report = json.loads(run.stdout)
    real = facts_of_the_program(report, bags, kinds)
    modelled = facts_of_the_model(json.loads(subprocess.check_output(
        [model], input=for_the_model(steps, profile, bound).encode())), kinds)
    if differences := [name for name in real if real[name] != modelled[name]]:
        sys.exit(f"The model and `espcks {' '.join(command)}` differ in {', '.join(differences)}, "
                 f"on this workload:\n{as_text(steps, chr(10))}")
    return Counter({"histories": 1, "searches": len(real["answers"]), "rows": real["rows"],
                    "matches": sum(real["match bits"]),
                    "wrong answers": sum(s["answer"] != s["expected"] for s in report["searches"])})


def main(espcks, model, histories):
    for profile in ("paper", "repaired", "padded"):
        with ProcessPoolExecutor() as pool:
            runs = [pool.submit(compare, espcks, model, profile, seed)
                    for seed in range(1, int(histories) + 1)]
            try:
                total = sum((run.result() for run in runs), Counter())
            finally:
                pool.shutdown(cancel_futures=True)
        print(f"{profile} agrees with the model:", ", ".join(f"{n} {x}" for x, n in total.items()))


if __name__ == "__main__":
    main(*sys.argv[1:])
