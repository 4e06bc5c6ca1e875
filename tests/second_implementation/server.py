"""One index on the owner's connection, in memory. It has no documents, rebuilds or baseline."""

from dataclasses import dataclass, field

import primitives as p
import wire
from group import power

FAILED, OTHER_VAULT, STALE_OWNER = 0, 1, 3
OK = ("Ok",)


class Refused(Exception):
    def __init__(self, text, reason=FAILED):
        super().__init__(text)
        self.reason = reason


def require(condition, text, reason=FAILED):
    if not condition:
        raise Refused(text, reason)


@dataclass
class Batch:
    number: int
    r: bytes
    sizes: dict
    lists: dict = field(default_factory=lambda: {"Entries": [], "Counts": [], "Cells": []})


class Server:
    def __init__(self):
        self.parameters = self.batch = self.pending = self.rows = self.claim = None
        self.r, self.tset, self.counts, self.filters = p.ZEROS, {}, {}, {}
        self.entries = 0
        # The values of each probed row that never cross the wire, for the vectors.
        self.trace = []

    def answer(self, frame):
        try:
            return wire.encode(*self._dispatch(*wire.decode(frame)))
        except (Refused, wire.Malformed) as error:
            self.pending = self.rows = None
            return wire.encode("Refusal", getattr(error, "reason", FAILED), str(error).encode())

    def _dispatch(self, name, *fields):
        if name in wire.ITEMS_PER_FRAME:
            return self._collect(name, *fields)
        handlers = {"Hello": self._hello, "Setup": self._setup, "Begin": self._begin,
                    "Commit": self._commit, "Tokens": self._tokens, "Rows": self._rows,
                    "Probes": self._probes}
        require(name in handlers, "not a request that this server takes")
        require(not self.pending or name == "Commit", "a batch is under way")
        require(self.batch is not None or name in ("Hello", "Setup", "Commit"), "no index")
        return handlers[name](*fields)

    def _state(self):
        return ("State", self.parameters, True, self.batch, self.entries, len(self.counts),
                self.r, self.claim is not None, self.claim or p.ZEROS)

    def _filter_of(self, batch):
        return 0 if self.paper else batch

    def _hello(self, vault):
        is_ours = self.batch is not None and vault == self.parameters[0]
        require(is_ours, "another vault", OTHER_VAULT)
        return self._state()

    def _setup(self, parameters):
        _, profile, capacity = parameters
        require(self.batch is None, "an index exists")
        require(profile in (wire.PAPER, wire.REPAIRED), "unsupported profile")
        self.paper = profile == wire.PAPER
        require(capacity <= (wire.MAX_TRIPLES if self.paper else 0), "bad capacity")
        self.parameters, self.capacity = parameters, capacity
        cells = p.filter_size(capacity) if self.paper else 0
        self.pending = Batch(0, p.ZEROS, {"Entries": 0, "Counts": 0, "Cells": cells})
        return OK

    def _begin(self, number, triples, keywords, r):
        if (number, r) == (self.batch, self.r):
            return self._state()
        require(number == self.batch + 1, "not the next batch", STALE_OWNER)
        require(self.claim in (None, r), "the batch is claimed", STALE_OWNER)
        room = self.capacity - self.entries if self.paper else wire.MAX_TRIPLES
        require(triples <= room, "too many triples")
        require(keywords <= self.entries + triples, "more keywords than entries")
        cells = p.filter_size(self.capacity if self.paper else triples)
        self.pending = Batch(number, r, {"Entries": triples, "Counts": keywords, "Cells": cells})
        self.claim = r
        return OK

    def _collect(self, name, items):
        require(self.pending, "no batch under way")
        held = self.pending.lists[name]
        held += items
        require(len(held) <= self.pending.sizes[name], "more than announced")
        if name == "Counts":
            require(p.ascending([ecnt[:32] for ecnt in held]), "C does not ascend")
        return OK

    def _commit(self):
        batch = self.pending
        require(batch, "no batch under way")
        require(all(len(batch.lists[name]) == size for name, size in batch.sizes.items()),
                "less than announced")
        for addr, val, alpha in batch.lists["Entries"]:
            self.tset[addr] = (val, alpha, batch.number)
        self.entries += len(batch.lists["Entries"])
        self.counts = {ecnt[:32]: ecnt for ecnt in batch.lists["Counts"]}
        self.filters[self._filter_of(batch.number)] = batch.lists["Cells"]
        self.batch, self.r, self.pending, self.claim = batch.number, batch.r, None, None
        return OK

    def _tokens(self, r, tokens):
        require(1 <= len(tokens) <= wire.MAX_WORDS, "a query has 1 to 64 tokens")
        if r != self.r:
            return self._state()
        return "Frequencies", [(t, self.counts[t[:32]]) for t in tokens if t[:32] in self.counts]

    def _rows(self, rows):
        widths = {len(xtokens) for _, xtokens in rows}
        require(len(widths) <= 1, "rows of unequal width")
        require(all(width < wire.MAX_WORDS for width in widths), "too many x-terms")
        self.rows, positions = [], []
        for saddr, xtokens in rows:
            require(saddr in self.tset, "no such address")
            sval, alpha, batch = self.tset[saddr]
            f = self._filter_of(batch)
            try:
                xtags = [power(xtoken, alpha) for xtoken in xtokens]
            except ValueError as error:
                raise Refused(str(error)) from error
            m = len(self.filters[f])
            positions.append((f, sorted({hind for xtag in xtags for hind in p.hinds(xtag, m)})))
            self.rows.append((sval, self.filters[f], xtags))
        return "Positions", positions

    def _probes(self, probes):
        rows, self.rows, matches = self.rows, None, []
        require(rows is not None and len(probes) == len(rows), "not one probe for each row")
        for i, (probe, (sval, cells, xtags)) in enumerate(zip(probes, rows)):
            require(all(at < len(cells) for at in probe[2]), "a position outside the filter")
            k0, match = p.shve_query(probe, cells)
            self.trace.append({"xtags": xtags, "K_0'": k0, "match": match})
            if match:
                matches.append((i, sval))
        return "Matches", matches
