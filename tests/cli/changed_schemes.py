"""Clients that change the scheme in a way that the wire can carry. Usage: changed_schemes.py NAME

spec/variants.md says what each kind of change should be told.
"""
import os
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "second_implementation"))

import primitives as p  # noqa: E402
from client import DEL, Client  # noqa: E402
from client_driver import channel, drive  # noqa: E402


class AddressAsPad(Client):
    def _pad(self, w, c):
        return self._addr(w, c)[:17]


class AddressAsPadOfTheId(Client):
    """With more documents than an id has bits, the entries still have full rank."""

    def _pad(self, w, c):
        return self._addr(w, c)[3:19] + super()._pad(w, c)[16:]


class ParityAsPadOfTheOp(Client):
    """Only one bit is related, and to all the bits of the address."""

    def _pad(self, w, c):
        pad, parity = super()._pad(w, c), bin(int.from_bytes(self._addr(w, c), "big")).count("1")
        return pad[:16] + bytes([pad[16] & 0xfe | parity % 2])


class HelloBeforeDeleting(Client):
    def update(self, triples):
        if any(op == DEL for op, _, _ in triples):
            self._nonce()
        return super().update(triples)


class HelloBeforeEachBatch(Client):
    def update(self, triples):
        self._nonce()
        return super().update(triples)


class PaddedCounters(Client):
    """C has as many elements as the index has entries."""

    def _length_of_c(self):
        return sum(self.counters.values())


class CountersInFours(PaddedCounters):
    def _length_of_c(self):
        return min(-(-len(self.counters) // 4) * 4, super()._length_of_c())


class UserKeepsCounters(Client):
    """It sends no tokens, so the server sees nothing of a search that has no row."""

    def _ask(self, expected, name, *fields):
        if name != "Tokens":
            return super()._ask(expected, name, *fields)
        r, key = fields[0], self.sk["K"]
        found = [(p.f1(key, r, w), p.encrypt_count(key, r, w, c)) for w, c in self.counters.items()]
        return "Frequencies", [found]


class CommonestWord(Client):
    def _choose(self, counts):
        return max(counts)


class UnsortedEntries(Client):
    def update(self, triples):
        self.order = []
        return super().update(triples)

    def _index(self, *triple):
        values = super()._index(*triple)
        self.order.append(values["addr"])
        return values

    def _send_list(self, name, items):
        if name == "Entries":
            items = sorted(items, key=lambda entry: self.order.index(entry[0]))
        super()._send_list(name, items)


if __name__ == "__main__":
    drive(globals()[sys.argv[1]](channel, os.urandom))
