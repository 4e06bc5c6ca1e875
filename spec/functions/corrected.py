"""The corrected leakage function, as the table in leakage.md gives it.

It takes each search to start with the newest r, as a client's does if it says Hello first. With
--pad-counters B it is the function of the scheme with the repair R4.
"""
import argparse
import json
import sys
from collections import defaultdict
from typing import Any


def leakage(history: list[dict[str, Any]], bound: int | None = None) -> dict[str, Any]:
    steps: list[Any] = []
    entries = defaultdict(list)  # each word's (batch, op, id), in order
    first_seen: dict[tuple[str, int], tuple[int, int]] = {}
    # Only equality is known of these, so each is given as the places where it occurs.
    keywords, cross_tags = defaultdict(list), defaultdict(list)
    batch = 0
    for now, step in enumerate(history):
        if step["step"] == "update":
            batch += 1
            for triple in step["triples"]:
                entries[triple["w"]].append((batch, triple["op"], triple["id"]))
            triples_so_far = sum(map(len, entries.values()))
            length_of_c = len(entries) if bound is None else min(triples_so_far, bound)
            steps.append({"triples": len(step["triples"]), "vocabulary": length_of_c})
            continue
        s_term, rows = step["s_term"], []
        x_terms = [w for w in step["words"] if w != s_term]
        held = [{(op, id_) for _, op, id_ in entries.get(w, [])} for w in x_terms]
        for w in step["words"]:
            keywords[batch, w, w in entries].append(now)
        for j, (written_in, op, id_) in enumerate(entries.get(s_term, [])):
            rows.append({"batch": written_in,
                         "first_seen": first_seen.setdefault((s_term, j), (now, j)),
                         "match": all((op, id_) in holders for holders in held)})
            for w in x_terms:
                cross_tags[op, id_, w].append((now, j))
        steps.append({"n": len(step["words"]), "rows": rows})
    return {"steps": steps,
            "keywords": sorted((places, present) for (_, _, present), places in keywords.items()),
            "cross_tags": sorted(cross_tags.values())}


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("--pad-counters", type=int, metavar="B")
    bound = parser.parse_args().pad_counters
    for line in sys.stdin:
        print(json.dumps({"leakage": leakage(json.loads(line)["history"], bound)}), flush=True)
