"""The corrected function with one thing left out, as a leakage command. Usage: gaps.py NAME"""
import json
import sys
from collections import Counter
from itertools import combinations
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "spec/functions"))

from corrected import leakage  # noqa: E402


def updates(leaked):
    return [step for step in leaked["steps"] if "triples" in step]


def searches(leaked):
    return [step for step in leaked["steps"] if "rows" in step]


def rows(leaked):
    return [row for search in searches(leaked) for row in search["rows"]]


def each(items, field, coarser=lambda value: None):
    def change(leaked):
        for item in items(leaked):
            item[field] = coarser(item[field])
    return change


def whole(field, coarser):
    return each(lambda leaked: [leaked], field, coarser)


def counted(items):
    return sorted(Counter(items).items())


def absent_terms(keywords):
    return counted(now for places, present in keywords if not present for now in places)


def one_bit_for_each_row(leaked):
    for now, step in enumerate(leaked["steps"]):
        for j, row in enumerate(step.get("rows", [])):
            row["first_seen"] = row["first_seen"] == (now, j)


def matches_unordered(leaked):
    for search in searches(leaked):
        search["matches"] = sorted((row["batch"], row.pop("match")) for row in search["rows"])


def vocabulary_grew(leaked):
    before = 0
    for update in updates(leaked):
        before, update["vocabulary"] = update["vocabulary"], update["vocabulary"] > before


def links(places):
    return list(zip(places, places[1:]))


# One part is missing.
WHOLE = {
    "size": each(updates, "triples"),
    "vocabulary": each(updates, "vocabulary"),
    "keyword-equality": whole("keywords", absent_terms),
    "keyword-presence": whole("keywords", lambda words: sorted(places for places, _ in words)),
    "batches": each(rows, "batch"),
    "match-bits": each(rows, "match"),
    "cross-tags": whole("cross_tags", lambda tags: None),
    "which-row": one_bit_for_each_row,
}
# A part is given less exactly.
SMALL = {
    "size-up-to-12": each(updates, "triples", lambda n: min(n, 12)),
    "vocabulary-grew": vocabulary_grew,
    "matches-unordered": matches_unordered,
    "batches-up-to-3": each(rows, "batch", lambda n: min(n, 3)),
    "any-absent": whole("keywords", lambda words: [sorted(places for places, _ in words),
                                                   [now for now, _ in absent_terms(words)]]),
    "absent-keywords-unlinked": whole("keywords", lambda words: [
        [places for places, present in words if present], absent_terms(words)]),
    "keywords-pairwise": whole("keywords", lambda words: [absent_terms(words), counted(
        (a, b, present) for places, present in words for a in places for b in places)]),
    "tags-seen-before": whole("cross_tags", lambda tags: counted(
        place for places in tags for place in places[1:])),
    "tags-of-which-search": whole("cross_tags", lambda tags: sorted(
        sorted([(a[0], b) for a, b in links(places)]) for places in tags)),
    "tags-shared-or-not": whole("cross_tags", lambda tags: sorted(
        {(a, b) for places in tags for a in places for b in places})),
    "tags-of-the-next-step": whole("cross_tags", lambda tags: counted(
        (a, b) for places in tags for a, b in links(places) if b[0] - a[0] < 3)),
}


def shared_by(group_size):
    """For each group of rows, only how many cross-tags all of them have."""
    return whole("cross_tags", lambda tags: counted(
        group for places in tags for size in range(1, group_size + 1)
        for group in combinations(places, size)))


def first_rows_match(leaked):
    for search in searches(leaked):
        for row in search["rows"][7:]:
            row["match"] = None


# It is too small only on a larger or more regular history.
LARGE = {
    "tags-of-two-rows": shared_by(2),
    "tags-of-three-rows": shared_by(3),
    "tags-of-four-rows": shared_by(4),
    "match-bits-of-7-rows": first_rows_match,
    "tags-of-the-last-8-steps": whole("cross_tags", lambda tags: sorted(
        run for places in tags for run in runs_in(places, gap=8))),
}


def runs_in(places, gap):
    """Cuts a tag's places wherever it went unused for more than `gap` steps."""
    runs = []
    for place in places:
        if not runs or place[0] - runs[-1][-1][0] > gap:
            runs.append([])
        runs[-1].append(place)
    return runs


def coarse_leakage(name, history):
    leaked = leakage(history)
    (WHOLE | SMALL | LARGE)[name](leaked)
    return leaked


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps({"leakage": coarse_leakage(sys.argv[1], json.loads(line)["history"])}),
              flush=True)
