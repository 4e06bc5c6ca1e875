"""Variants of the Python client under `repaired`, which a model wrote from the manual alone.

Usage: researcher_variants.py NAME               drive the client of that name
       researcher_variants.py --function NAME    act as the leakage command that it claims

Each variant gives right answers. The lists and dicts at the end sort them into kinds. The two
workloads of a pair have equal leakage under the variant's claim, and different views.
"""
import json
import os
import random
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "second_implementation"))
sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "spec" / "functions"))

import corrected  # noqa: E402
import primitives as p  # noqa: E402
from client import ADD, Client  # noqa: E402
from client_driver import channel, drive  # noqa: E402

DUMMY_WORD = b"\0dummy"  # No keyword of a workload starts with a zero byte.


class Variant(Client):
    """The standard client, with the claim that it leaks only the corrected function."""

    @staticmethod
    def claim(history):
        return corrected.leakage(history)


# Relations between fields


class TaggedAddressHalves(Variant):
    """The two halves of an address XOR to a tag of its keyword, which groups the entries."""

    def _addr(self, w, c):
        half = super()._addr(w, c)[:16]
        return half + p.xor(half, p.prf(self.sk["K_T"], p.pack("tag", w))[:16])


class PadAsProbeKey(Variant):
    """A probe's K_0 is its row's pad, so the key that a match reveals decrypts the row's id."""

    def _frame(self, sterm, xterms, numbers, answer):
        draw, pads = self.draw, (self._pad(sterm, j)[:16] for j in numbers)
        self.draw = lambda size: next(pads) if size == 16 else draw(size)
        try:
            return super()._frame(sterm, xterms, numbers, answer)
        finally:
            self.draw = draw


class PrefixAsCountMask(Variant):
    """A counter's mask F_2 is a copy of its prefix, so a token reveals its keyword's count."""

    def setup(self, profile, capacity):
        p.f2 = lambda key, w, r: p.f1(key, r, w)[:32]
        return super().setup(profile, capacity)


# Extra frames


class RecheckSkewedCounts(Variant):
    """Sends Tokens again if the commonest word has over twice the count of the rarest."""

    def _choose(self, counts):
        if max(counts)[0] > 2 * min(counts)[0]:
            tokens = sorted(p.f1(self.sk["K"], self.r, w) for _, w in counts)
            self._ask(["Frequencies"], "Tokens", self.r, tokens)
        return super()._choose(counts)


class KeepAlivePerDocument(Variant):
    """Sends an empty Entries frame for each id of a batch after the first."""

    def update(self, triples):
        self.documents = len({doc for _, doc, _ in triples})
        return super().update(triples)

    def _send_list(self, name, items):
        for _ in range(self.documents - 1 if name == "Entries" else 0):
            self._ask(["Ok"], name, [])
        super()._send_list(name, items)


class ConfirmSearchedWords(Variant):
    """Repeats Begin after Commit, to confirm a batch that touches a word of an earlier search."""

    searched = frozenset()

    def search(self, words):
        self.searched |= set(words)
        return super().search(words)

    def update(self, triples):
        values = super().update(triples)
        if any(w in self.searched for _, _, w in triples):
            self._ask(["State"], "Begin", self.batch, len(triples), len(self.counters), values["r"])
        return values


# Countermeasures that claim slightly too much


class BatchesOfFour(Variant):
    """Pads batches to a multiple of 4, but the dummy keyword shows in C once it is needed."""

    def update(self, triples):
        dummies = [(ADD, self.draw(16), DUMMY_WORD) for _ in range(-len(triples) % 4)]
        return super().update(triples + dummies)

    @staticmethod
    def claim(history):
        value = corrected.leakage(history)
        for step in value["steps"]:
            if "triples" in step:
                step["triples"] += -step["triples"] % 4
        return value


class DecoyTokens(Variant):
    """Hides absent words among random tokens, but only the token of a real word can repeat."""

    def _ask(self, expected, name, *fields):
        if name == "Tokens":
            r, tokens = fields
            fields = r, sorted(tokens + [self.draw(64) for _ in range(-len(tokens) % 4)])
        return super()._ask(expected, name, *fields)

    @staticmethod
    def claim(history):
        value = corrected.leakage(history)
        value["keywords"] = [places for places, present in value["keywords"] if present]
        for step in value["steps"]:
            if step.get("rows") == []:
                step["n"] += -step["n"] % 4
        return value


class RotateBeforeRepeat(Variant):
    """Commits an empty batch before a token would repeat, but that batch shows the repeat."""

    spent = frozenset()

    def update(self, triples):
        self.spent = frozenset()
        return super().update(triples)

    def search(self, words):
        if self.spent & set(words):
            self.update([])
        self.spent |= set(words)
        return super().search(words)

    @staticmethod
    def claim(history):
        value = corrected.leakage(history)
        value["keywords"] = sorted(
            (now, present) for places, present in value["keywords"] for now in places)
        return value


# Large but noisy leaks


class ThinnedCounters(Variant):
    """Keeps the counters and uploads each with probability 1/2, so C shows about half of them."""

    def _ask(self, expected, name, *fields):
        if name == "Begin":
            self.kept = sum(random.getrandbits(1) for _ in self.counters)
            fields = *fields[:2], self.kept, fields[3]
        return super()._ask(expected, name, *fields)

    def _send_list(self, name, items):
        thinned = sorted(random.sample(items, self.kept)) if name == "Counts" else items
        super()._send_list(name, thinned)

    def _choose(self, counts):
        return min((self.counters.get(w, 0), w) for _, w in counts)

    @staticmethod
    def claim(history):
        value = corrected.leakage(history)
        for step in value["steps"]:
            step.pop("vocabulary", None)
        return value


class WeakShuffle(Variant):
    """Moves each entry only a few places from its triple's, so a row shows about where it stood."""

    def _index(self, op, doc, w):
        values = super()._index(op, doc, w)
        self.places[values["addr"]] = len(self.places) + random.uniform(0, 16)
        return values

    def _send_list(self, name, items):
        if name == "Entries":
            items = sorted(items, key=lambda entry: self.places[entry[0]])
        self.places = {}  # Setup gets here before the first triple does.
        super()._send_list(name, items)


class BiasedOpMask(Variant):
    """The bit that masks op is 1 only once in five, so a batch shows about how much it deletes."""

    def _pad(self, w, c):
        pad = super()._pad(w, c)
        bit = p.little(p.prf(self.sk["K_T"], p.pack("bias", w, c))) % 5 == 0
        return pad[:16] + bytes([pad[16] & 0xFE | bit])


# Other frames that leak no more


class LocalIntersection(Variant):
    """Remembers its triples and tests the x-terms itself, so rows have no xtokens."""

    def setup(self, profile, capacity):
        self.last_op = {}
        return super().setup(profile, capacity)

    def _index(self, op, doc, w):
        self.last_op[doc, w] = op
        return super()._index(op, doc, w)

    def _frame(self, sterm, xterms, numbers, answer):
        rows = super()._frame(sterm, [], numbers, answer)
        answer -= {doc for doc in answer if any(self.last_op.get((doc, w)) != ADD for w in xterms)}
        return rows


class CachedAnswers(Variant):
    """Sends nothing for a query that it has answered since the last update."""

    def _send_list(self, name, items):
        self.cache = {}  # Setup and every update get here.
        super()._send_list(name, items)

    def search(self, words):
        query = frozenset(words)
        if query not in self.cache:
            self.cache[query] = super().search(words)
        return self.cache[query]


class DeferredBatches(Variant):
    """Holds updates back until the next search, and then sends them as one batch."""

    pending = None

    def update(self, triples):
        self.pending = (self.pending or []) + triples

    def search(self, words):
        if self.pending is not None:
            super().update(self.pending)
            self.pending = None
        return super().search(words)


# Tie-breaks


class LastInByteOrder(Variant):
    """Of equally rare words, takes the last in byte order."""

    def _choose(self, counts):
        return min(sorted(counts, reverse=True), key=lambda pair: pair[0])


class FamiliarSTerm(Variant):
    """Of equally rare words, prefers one that has been an s-term before."""

    used = frozenset()

    def _choose(self, counts):
        count, sterm = min(counts, key=lambda pair: (pair[0], pair[1] not in self.used, pair[1]))
        self.used |= {sterm}
        return count, sterm


class NewestWord(Variant):
    """Of equally rare words, takes the one that joined the index last."""

    def _choose(self, counts):
        rank = {w: place for place, w in enumerate(self.counters)}
        return min(counts, key=lambda pair: (pair[0], -rank.get(pair[1], 0), pair[1]))


def workload(*steps):
    return "".join(step + "\n" for step in steps)


def on_ids(op, ids, words):
    return [f"{op} {doc} {words}" for doc in ids]


def vocabulary(size):
    return " ".join(f"w{number}" for number in range(size))


RELATIONS = ["TaggedAddressHalves", "PadAsProbeKey", "PrefixAsCountMask"]

EXTRA_FRAMES = {
    "RecheckSkewedCounts": (
        workload("add 1 a b", "add 2 b", "add 3 b", "add 4 c", "search a b"),
        workload("add 1 a b", "add 2 b", "add 3 c", "add 4 c", "search a b")),
    "KeepAlivePerDocument": (
        workload("add 1 a b", "search a"),
        workload("add 1 a", "add 2 b", "search a")),
    "ConfirmSearchedWords": (
        workload("add 1 a", "add 2 b", "search a", "add 3 a"),
        workload("add 1 a", "add 2 b", "search a", "add 3 b")),
}

NEARLY_RIGHT = {
    "BatchesOfFour": (
        workload("add 1 a b", "add 2 a"),
        workload("add 1 a b", "add 2 a b")),
    "DecoyTokens": (
        workload("add 1 a", "search b", "search b"),
        workload("add 1 a", "search b", "search c")),
    "RotateBeforeRepeat": (
        workload("add 1 a c d", "add 2 b c d", "search a c", "search b c"),
        workload("add 1 a c d", "add 2 b c d", "search a c", "search b d")),
}

NOISY = {
    "ThinnedCounters": (
        workload(*on_ids("add", range(6), vocabulary(10))),
        workload(f"add 0 {vocabulary(60)}")),
    "WeakShuffle": (
        workload(*on_ids("add", range(4), "a"), *on_ids("add", range(4, 60), "b"), "search a"),
        workload(*on_ids("add", range(56), "b"), *on_ids("add", range(56, 60), "a"), "search a")),
    "BiasedOpMask": (
        workload(*on_ids("add", range(6), vocabulary(5)), "commit",
                 *on_ids("del", range(6), vocabulary(5))),
        workload(*on_ids("add", range(6), vocabulary(5)), "commit",
                 *on_ids("add", range(6, 12), vocabulary(5)))),
}

LEAKS_LESS = ["LocalIntersection", "CachedAnswers", "DeferredBatches"]

TIE_BREAKS = {
    "LastInByteOrder": (
        workload("add 1 a", "add 2 b", "commit", "add 3 c", "search a b"),
        workload("add 1 a", "add 2 c", "commit", "add 3 b", "search a b")),
    "FamiliarSTerm": (
        workload("add 1 a", "add 2 b", "add 3 c", "search b", "commit", "search a b"),
        workload("add 1 a", "add 2 b", "add 3 c", "search c", "commit", "search a b")),
    "NewestWord": (
        workload("add 1 a", "add 2 b", "search a", "search a b"),
        workload("add 2 b", "add 1 a", "search a", "search a b")),
}


def main(arguments):
    variants = {variant.__name__: variant for variant in Variant.__subclasses__()}
    if not arguments or arguments[:-1] not in ([], ["--function"]) or arguments[-1] not in variants:
        sys.exit(f"{__doc__}\nNames: {', '.join(variants)}")
    variant = variants[arguments[-1]]
    if len(arguments) == 1:
        drive(variant(channel, os.urandom))
        return
    for line in sys.stdin:
        print(json.dumps({"leakage": variant.claim(json.loads(line)["history"])}), flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
