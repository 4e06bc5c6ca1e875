"""The Python implementation with one thing changed, as a command for the audit.

Usage: variants.py client NAME
       variants.py server NAME
       variants.py (request | reply) TYPE FIELD     change one field of the messages of one type
"""
import hashlib
import itertools
import os
import random
import sys
import time
from pathlib import Path
from unittest.mock import patch

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "second_implementation"))

import client as client_module  # noqa: E402
import client_driver  # noqa: E402
import primitives as p  # noqa: E402
import server as server_module  # noqa: E402
import server_driver  # noqa: E402
import wire  # noqa: E402
from client import Client  # noqa: E402
from group import ORDER, base_power  # noqa: E402
from server import Server  # noqa: E402

NO_KEY = bytes(32)
RIGHT_PAD = Client._pad
RIGHT_F1, RIGHT_KEYGEN = p.f1, p.shve_keygen
RIGHT_SEARCH, RIGHT_UPDATE = Client.search, Client.update
CHANCE = random.SystemRandom()


def sha(data):
    return hashlib.sha256(data).digest()


def shuffling(shuffle):
    return patch.object(p, "shuffle", lambda items, draw: shuffle(items))


def drawing(draw):
    return patch.object(os, "urandom", draw)


def rotate(items):
    turn = CHANCE.randrange(len(items) or 1)
    items[:] = items[turn:] + items[:turn]


def sattolo(items):
    for i in range(len(items) - 1, 0, -1):
        j = CHANCE.randrange(i)
        items[i], items[j] = items[j], items[i]


def one_shuffle_a_search(self, words):
    seed = os.urandom(16)
    with shuffling(lambda items: random.Random(seed).shuffle(items)):
        return RIGHT_SEARCH(self, words)


def weak_k0(key, positions, draw):
    return RIGHT_KEYGEN(key, positions, lambda size: sha(draw(2))[:size])


class OnlyGrows(set):
    def discard(self, doc):
        pass


def cut_answers(self, words):
    values = RIGHT_SEARCH(self, words)
    return values | {"answer": [doc[:8] for doc in values["answer"]]}


def uuid4(size, draw=os.urandom):
    data = bytearray(draw(size))
    if size == 16:
        data[6] = data[6] & 0x0F | 0x40
    return bytes(data)


def hello_once(self, right=Client._nonce):
    return self.r if hasattr(self, "r") else right(self)


def skipping(is_needless):
    """Leaves out the triples for which `is_needless(op, earlier ops of that pair)` holds."""
    def update(self, triples):
        kept = []
        for op, doc, w in triples:
            earlier = vars(self).setdefault("pairs", {}).setdefault((doc, w), [])
            if not is_needless(op, earlier):
                earlier.append(op)
                kept.append((op, doc, w))
        return RIGHT_UPDATE(self, kept)
    return patch.object(Client, "update", update)


def id_twice(self, words):
    values = RIGHT_SEARCH(self, words)
    return values | {"answer": values["answer"] + values["answer"][1:2]}


def short_batch_number(name, *fields, right=wire.encode):
    return right(name, fields[0] % 256, *fields[1:]) if name == "Begin" else right(name, *fields)


def second_counter_is_wrong(self, w, c, right=Client._addr):
    return right(self, w, 3 if c == 2 else c)


def changing_words(change):
    """Changes each keyword on its way into a PRF."""
    def pack(label, *items, right=p.pack):
        return right(label, *(change(item) if is_keyword(label, i) else item
                              for i, item in enumerate(items)))

    def is_keyword(label, place):
        return label in ("addr", "pad", "x", "z") and place == 0
    return patch.object(p, "pack", pack)


def zero_is_no_candidate(self, counts):
    best = (0, None)
    for count, w in counts:
        if not best[0] or count < best[0]:
            best = (count, w)
    return best


MISTAKES = {
    "takes no reply to Probes": patch.object(Client, "_frame", lambda s, *given, right=(
        Client._frame): right(s, *given) and int("no matches")),
    "0 is no candidate yet": patch.object(Client, "_choose", zero_is_no_candidate),
    "drops a byte-order mark": changing_words(lambda w: w.decode("utf-8-sig").encode()),
    "skips the deletion of an absent pair": skipping(lambda op, earlier: not op and not earlier),
    "skips a pair that is present": skipping(lambda op, earlier: op and earlier[-1:] == [op]),
    "answers an id twice": patch.object(Client, "search", id_twice),
    "second counter is wrong": patch.object(Client, "_addr", second_counter_is_wrong),
    "counter is one byte": patch.object(Client, "_pad", lambda s, w, c: RIGHT_PAD(s, w, c % 256)),
    "batch number is one byte": patch.object(wire, "encode", short_batch_number),
    "positions have 20 bits": patch.object(p, "hinds", lambda xtag, m, right=p.hinds: [
        hind % 2**20 for hind in right(xtag, m)]),
    "dies on a deletion": patch.object(Client, "update", lambda s, triples: (
        RIGHT_UPDATE(s, triples) if all(op for op, _, _ in triples) else sys.exit(3))),
    "pad is the address": patch.object(Client, "_pad", lambda s, w, c: s._addr(w, c)[:17]),
    "pad is a hash of the address":
        patch.object(Client, "_pad", lambda s, w, c: sha(s._addr(w, c))[:17]),
    "one pad": patch.object(Client, "_pad", lambda s, w, c: s._addr(b"", 0)[:17]),
    "two rows share an op's pad": patch.object(Client, "_pad", lambda s, w, c: (
        RIGHT_PAD(s, w, c)[:16] + RIGHT_PAD(s, w, (c + 1) // 2)[16:])),
    "no shuffle": shuffling(lambda items: None),
    "F_1 has no key": patch.object(p, "f1", lambda key, r, w: RIGHT_F1(NO_KEY, r, w)),
    "F_2 is keyed by the ftoken":
        patch.object(p, "f2", lambda key, w, r: p.prf(RIGHT_F1(key, r, w), b"f2")),
    "X has no key": patch.object(Client, "_x", lambda s, w: p.scalar(NO_KEY, p.pack("x", w))),
    "filter key does not depend on msk":
        patch.object(Client, "_filter_key", lambda s, f: p.prf(NO_KEY, p.pack("filter", f))),
    "keys are zero": drawing(lambda size, draw=os.urandom: NO_KEY if size == 32 else draw(size)),
    "fixed seed": drawing(random.Random(1).randbytes),
    "one shuffle a search": patch.object(Client, "search", one_shuffle_a_search),
    "rotation": shuffling(rotate),
    "Sattolo": shuffling(sattolo),
    "K_0 has 16 bits": patch.object(p, "shve_keygen", weak_k0),
    "ignores deletions": patch.object(client_module, "set", OnlyGrows, create=True),
    "ids are cut": patch.object(Client, "update", lambda s, triples: RIGHT_UPDATE(
        s, [(op, doc[:8] + bytes(8), w) for op, doc, w in triples])),
    "answers are cut": patch.object(Client, "search", cut_answers),
    "shuffle has a fixed seed": shuffling(random.Random(1).shuffle),
    "nonces are UUIDs": drawing(uuid4),
    "keys are short": drawing(lambda size, draw=os.urandom: draw(16 if size == 32 else size)),
    "s-term is the commonest": patch.object(Client, "_choose", lambda s, counts: max(counts)),
    "frames are not full": patch.dict(wire.ITEMS_PER_FRAME, Cells=1000),
    "takes no empty batch": patch.object(Client, "update", lambda s, triples: RIGHT_UPDATE(
        s, triples) if triples else int("no triples")),
}

FREEDOMS = {
    "last of a tie": patch.object(Client, "_choose", lambda s, counts: min(
        reversed(counts), key=lambda pair: pair[0])),
    "any of a tie": patch.object(Client, "_choose", lambda s, counts: min(
        counts, key=lambda pair: (pair[0], CHANCE.random()))),
    "sorted by random keys": shuffling(lambda items: items.sort(key=lambda _: CHANCE.random())),
    "sorted by value": shuffling(list.sort),
    "vault id is the time": drawing(lambda size, draw=os.urandom, calls=itertools.count(): (
        draw(size) if next(calls) else time.time_ns().to_bytes(size, "big"))),
    "one Hello": patch.object(Client, "_nonce", hello_once),
}


def with_dummy_keyword(self, triples):
    self.counters.setdefault(b"\0dummy", 0)
    return RIGHT_UPDATE(self, triples)


# Valid changes to the scheme.
CHANGED_SCHEMES = {"pads C": patch.object(Client, "update", with_dummy_keyword)}


def lenient_about(fault):
    check = wire._check
    return patch.object(wire, "_check", lambda holds, text: text == fault or check(holds, text))


def never_rejects(fault):
    require = client_module.require
    return patch.object(client_module, "require",
                        lambda holds, text: text == fault or require(holds, text))


# Clients that lack one of the checks of "What a client must reject" in spec/wire.md.
MISSING_CHECKS = {fault: lenient_about(fault) for fault in (
    "bytes after the message", "the frame ends early", "the frame is too long", "unknown version",
    "unknown type", "bool out of range")} | {fault: never_rejects(fault) for fault in (
        "a reply of the wrong type", "the state of another index",
        "a restart that does not advance", "a count of 2^64 or more",
        "a count above the index's entries", "the wrong number of rows",
        "positions that do not ascend", "match indices that do not ascend",
        "an index outside the frame", "an op other than 0 or 1")}


def never_requires(fault):
    require = server_module.require
    return patch.object(server_module, "require",
                        lambda holds, text, *more: text == fault or require(holds, text, *more))


SERVER_MISTAKES = {
    "takes trailing bytes": lenient_about("bytes after the message"),
    "takes any scalar": lenient_about("scalar out of range"),
    "takes any version": lenient_about("unknown version"),
    "takes an unsorted C": never_requires("C does not ascend"),
    "takes a short batch": never_requires("less than announced"),
}

# The history and the negative vectors pass these. Only the later conversations show them.
RARE_SERVER_MISTAKES = {fault: never_requires(fault) for fault in (
    "a batch is under way", "more keywords than entries", "rows of unequal width",
    "too many x-terms", "too many triples", "the batch is claimed", "an index exists",
    "bad capacity")} | {
    "takes 65 tokens": patch.object(Server, "_tokens", lambda s, r, tokens, right=(
        Server._tokens): right(s, r, tokens[:64])),
    "takes a repeated prefix": patch.object(p, "ascending", lambda items: items == sorted(items)),
}


def before(method, act):
    """Calls `act(server, *arguments)` before that method of the server."""
    right = getattr(Server, method)
    return patch.object(Server, method, lambda *given: (act(*given), right(*given))[1])


def store_entries_at_once(server, name, items):
    if name == "Entries" and server.pending:
        for addr, val, alpha in items:
            server.tset.setdefault(addr, (val, alpha, server.pending.number))
        server.filters.setdefault(server._filter_of(server.pending.number), [bytes(16)])


def drop_repeated_addresses(server):
    entries = server.pending.lists["Entries"] if server.pending else []
    for i, (addr, *_) in enumerate(entries):
        entries[i] = next(entry for entry in entries if entry[0] == addr) if i < 99 else entries[i]


def keep_old_counters(server, r, tokens):
    server.counts = server.all_counts = vars(server).get("all_counts", {}) | server.counts


def cut_probes(server, probes, right=Server._probes):
    return right(server, [(d0, d1, [at % 2**20 for at in s]) for d0, d1, s in probes])


def open_empty_probes(server, probes, right=Server._probes):
    opens = (bytes(16), p.shve_keygen(NO_KEY, [], bytes)[1], [])
    return right(server, [probe if probe[2] else opens for probe in probes])


def keep_rows(server, frame, right=Server.answer):
    rows, reply = server.rows, right(server, frame)
    server.rows = rows if reply[1] == wire.NAMES.index("Refusal") else server.rows
    return reply


# What must be dropped or replaced, and sizes that a small history does not reach.
STATE_SERVER_MISTAKES = {
    "keeps a refused batch": before("_collect", store_entries_at_once),
    "keeps the first value": before("_commit", drop_repeated_addresses),
    "keeps old counters": before("_tokens", keep_old_counters),
    "keeps rows after a refusal": patch.object(Server, "answer", keep_rows),
    "opens any empty probe": patch.object(Server, "_probes", open_empty_probes),
    "probes have 20 bits": patch.object(Server, "_probes", cut_probes),
    "positions have 20 bits": MISTAKES["positions have 20 bits"],
    "takes a nonce of zeros for no claim": before("_begin", lambda s, *_: setattr(
        s, "claim", None if s.claim == p.ZEROS else s.claim)),
    "counts distinct tokens": patch.object(Server, "_tokens", lambda s, r, tokens, right=(
        Server._tokens): right(s, r, tokens[:64] if len(set(tokens)) <= 1 else tokens)),
    "takes a frame past the limit": lenient_about("the frame is too long"),
}


def reversed_frequencies(server, r, tokens, right=Server._tokens):
    name, *fields = right(server, r, tokens)
    return (name, fields[0][::-1]) if name == "Frequencies" else (name, *fields)


def takes_the_point(s, right=server_module.power):
    return patch.object(server_module, "power", lambda point, scalar: (
        base_power(scalar) if p.little(point) == s else right(point, scalar)))


# Each is there for one named case, or for the words of its failure.
NAMED_SERVER_MISTAKES = {
    "sizes have 32 bits": patch.object(p, "filter_size", lambda n: (
        (288 * max(n, 64) + 9) % 2**32 // 10)),
    "takes a non-square": takes_the_point(14),
    "takes minus 1": takes_the_point(2**255 - 20),
    "reverses Frequencies": patch.object(Server, "_tokens", reversed_frequencies),
    "takes any batch number": never_requires("not the next batch"),
}

SERVER_DEATHS = {"dies on a claimed batch": patch.object(
    server_module, "require", lambda holds, text, *more, require=server_module.require: (
        sys.exit(3) if text == "the batch is claimed" and not holds
        else require(holds, text, *more)))}


def fields_of(field, path=()):
    """The path to each field of a message, and to each of its lists. A list gives one item."""
    if isinstance(field, tuple):
        return [found for i, part in enumerate(field) for found in fields_of(part, (*path, i))]
    return [path] + (fields_of(field[0], (*path, -1)) if isinstance(field, list) else [])


def changed(field, value, path):
    """`value` with another valid value at `path`. A list loses its last item."""
    if path:
        parts, at = list(value), path[0]
        parts[at] = changed(field[max(at, 0)], value[at], path[1:])
        return parts
    if isinstance(field, list):
        shorter = list(value)
        shorter.pop()
        return shorter
    if field == "point":
        return base_power(CHANCE.randrange(1, ORDER))
    return value[:-1] + bytes([value[-1] ^ 1]) if isinstance(field, int) else value ^ 1


def changing(name, number):
    """Changes the first message of this type that has the field."""
    is_done = False

    def change(frame):
        nonlocal is_done
        kind, *fields = wire.decode(frame)
        if is_done or kind != name:
            return frame
        try:
            fields = changed(wire.MESSAGES[name], fields, fields_of(wire.MESSAGES[name])[number])
        except IndexError:
            return frame
        is_done = True
        return wire.encode(name, *fields)
    return change


def main(role, name, number=0):
    change = changing(name, int(number))
    if role == "client":
        (MISTAKES | FREEDOMS | MISSING_CHECKS | CHANGED_SCHEMES)[name].start()
    if role == "server":
        (SERVER_MISTAKES | RARE_SERVER_MISTAKES | STATE_SERVER_MISTAKES | NAMED_SERVER_MISTAKES
         | SERVER_DEATHS)[name].start()
    if role in ("client", "request"):
        client_driver.drive(Client(lambda frame: client_driver.channel(
            change(frame) if role == "request" else frame), os.urandom))
    else:
        answer = Server().answer
        server_driver.drive(lambda frame: change(answer(frame)))


if __name__ == "__main__":
    main(*sys.argv[1:])
