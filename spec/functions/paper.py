"""The paper's leakage function, for `espcks refute --leakage-command`.

A batch is one update with one timestamp. With --per-triple, the more generous reading, each triple
is an update with a timestamp of its own.
"""
import json
import sys
from typing import Any


def leakage(history: list[dict[str, Any]], per_triple: bool = False) -> list[Any]:
    log: list[tuple[int, str, str, str]] = []  # the paper's O: (time, op, id, w)
    s_terms: dict[str, int] = {}
    leaked: list[Any] = []
    batch = 0
    for step in history:
        if step["step"] == "update":
            batch += 1
            for each in step["triples"]:
                log.append((len(log) if per_triple else batch, each["op"], each["id"], each["w"]))
            leaked.append(["update"] * len(step["triples"]) if per_triple else "update")
            continue
        first = {(op, id_, w): t for t, op, id_, w in reversed(log)}
        time_db = {id_: sorted(first["add", id_, w] for w in step["words"])
                   for _, _, id_, _ in log
                   if all(("add", id_, w) in first and ("del", id_, w) not in first
                          for w in step["words"])}
        rows = [(t, op, id_) for t, op, id_, w in log if w == step["s_term"]]
        upd = [t for t, _, _ in rows]
        # Only equality is known of the s-term, so it gets a number in the order of first use.
        label = s_terms.setdefault(step["s_term"], len(s_terms)) if upd else None
        leaked.append({"TimeDB": time_db, "Upd": upd, "s_term": label,
                       "is_result": [op == "add" and id_ in time_db for _, op, id_ in rows]})
    return leaked


if __name__ == "__main__":
    if sys.argv[1:] not in ([], ["--per-triple"]):
        sys.exit("usage: paper.py [--per-triple]")
    for line in sys.stdin:
        value = leakage(json.loads(line)["history"], per_triple="--per-triple" in sys.argv)
        print(json.dumps({"leakage": value}), flush=True)
