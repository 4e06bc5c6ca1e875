"""A real trace in the layout of View.v, and the pattern of repeated values in such a view.

A view is a list of bags, each a list of tuples. An int is public, and anything else is opaque.
"""
import json
from collections import defaultdict

import primitives as p
import wire
from group import power


def view_of(trace):
    """Returns the bags, and each one's kind."""
    frames = [wire.decode(bytes.fromhex(json.loads(line)["hex"])) for line in trace[1:]]
    is_paper = frames[0][1][1] == wire.PAPER
    tset, filters, bags = {}, {}, []
    for (name, *fields), (_, *reply) in zip(frames[::2], frames[1::2]):
        if name in ("Setup", "Begin"):
            begin = fields if name == "Begin" else None
            lists = {"Entries": [], "Counts": [], "Cells": []}
        elif name in wire.ITEMS_PER_FRAME:
            lists[name] += fields[0]
        elif name == "Commit":
            entries = [(addr, val, wire.scalar_bytes(a)) for addr, val, a in lists["Entries"]]
            tset.update((entry[0], entry) for entry in entries)
            filters[0 if is_paper or not begin else begin[0]] = lists["Cells"]
            if begin:
                bags += [("Begin", [(begin[0], begin[3])]), ("Entries", entries),
                         ("Counts", [(ecnt[:32], ecnt[32:]) for ecnt in lists["Counts"]])]
            bags.append(("Cells", list(enumerate(lists["Cells"]))))
        elif name == "Tokens":
            bags += [("r", [(fields[0],)]), ("Tokens", tokens_seen(fields[1], dict(reply[0])))]
        elif name == "Rows":
            rows = list(zip(fields[0], reply[0], strict=True))
        elif name == "Probes":
            matches = dict(reply[0])
            for j, (row, probe) in enumerate(zip(rows, fields[0], strict=True)):
                bags += row_seen(*row, probe, matches.get(j), tset, filters)
    return [bag for _, bag in bags], [kind for kind, _ in bags]


def tokens_seen(tokens, delta):
    def found(token):
        low = delta[token][32:]
        return low, ((p.little(low) - p.little(token[32:])) % 2**256).to_bytes(32, "little")

    return [(t[:32], t[32:], *(found(t) if t in delta else ())) for t in tokens]


def row_seen(row, positions, probe, sval, tset, filters):
    (saddr, xtokens), (f, hinds) = row, positions
    _, val, alpha = tset[saddr]
    xtags = [power(xtoken, p.little(alpha)) for xtoken in xtokens]
    tags = [(xtoken, xtag, *p.hinds(xtag, len(filters[f]))) for xtoken, xtag in zip(xtokens, xtags)]
    # The model's view leaves these out, because they follow from the rest.
    assert hinds == probe[2] == sorted({hind for tag in tags for hind in tag[2:]}), "positions"
    assert sval in (None, val), "sval"
    opened, _ = p.shve_query(probe, filters[f])
    return [("row", [(saddr, val, alpha, f, *probe[:2], opened, int(sval is not None))]),
            ("xtokens", tags)]


def without_positions(bags, kinds):
    """The model has another H, so positions give way to what they show beside the cells."""
    uploads = [[cell for _, cell in bag] for bag, kind in zip(bags, kinds) if kind == "Cells"]
    distinct = [set(cells) for cells in uploads]
    result, number = [], 0
    for bag, kind in zip(bags, kinds):
        if kind == "Cells":
            mine, number = distinct[number], number + 1
            bag = [(len(bag), len(mine), *((mine == old) + (not mine.isdisjoint(old))
                                           for old in distinct[:number]))]
        if kind == "xtokens":
            # F1 and F2: for each upload, whether all of the tag's cells differ from Setup's.
            bag = [(*tag[:2], *(int(all(cells[at] != uploads[0][at] for at in tag[2:]))
                                for cells in uploads if uploads[0])) for tag in bag]
        result.append(bag)
    return result


def pattern(bags):
    """Names each opaque value after the tuples that it is in, so a renaming changes nothing."""
    names = defaultdict(int)
    for _ in range(3):
        named = [[tuple((0, x) if isinstance(x, int) else (1, names[x]) for x in row)
                  for row in bag] for bag in bags]
        places = defaultdict(list)
        for number, bag in enumerate(bags):
            for row, signature in zip(bag, named[number]):
                for column, x in enumerate(row):
                    places[x].append((number, column, signature))
        names = {x: hash(tuple(sorted(found))) for x, found in places.items()}
    return [sorted(bag) for bag in named]
