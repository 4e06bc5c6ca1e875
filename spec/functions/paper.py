"""The paper's leakage function, for `espcks refute --leakage-command`."""
import json
import sys
from typing import Any


def leakage(history: list[dict[str, Any]]) -> list[Any]:
    log: list[tuple[int, str, str, str]] = []  # the paper's O: (time, op, id, w)
    s_terms: dict[str, int] = {}
    leaked: list[Any] = []
    time = 0
    for step in history:
        if step["step"] == "update":
            time += 1
            log += [(time, each["op"], each["id"], each["w"]) for each in step["triples"]]
            leaked.append("update")
            continue
        first = {(op, id_, w): t for t, op, id_, w in reversed(log)}
        time_db = {id_: sorted(first["add", id_, w] for w in step["words"])
                   for _, _, id_, _ in log
                   if all(("add", id_, w) in first and ("del", id_, w) not in first
                          for w in step["words"])}
        upd = [t for t, _, _, w in log if w == step["s_term"]]
        # Only equality is known of the s-term, so it gets a number in the order of first use.
        label = s_terms.setdefault(step["s_term"], len(s_terms)) if upd else None
        leaked.append({"TimeDB": time_db, "Upd": upd, "s_term": label})
    return leaked


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps({"leakage": leakage(json.loads(line)["history"])}), flush=True)
