"""The frames of spec/wire.md. A message is a tuple of its name and its fields."""

import io
import struct

from group import ORDER, scalar_bytes

VERSION = 1
MAX_FRAME = 1_048_576
MAX_WORDS = 64
MAX_TRIPLES = 16_777_216
ITEMS_PER_FRAME = {"Entries": 8192, "Counts": 8192, "Cells": 32768}
PAPER, REPAIRED = 0, 1

# A field is a name below, n for bytes[n], [T] for list<T>, or a tuple for a record.
NUMBERS = {  # width, bound
    "u8": (1, 2**8), "u32": (4, 2**32), "u64": (8, 2**64),
    "bool": (1, 2), "profile": (1, 3), "reason": (1, 4), "part": (1, 2),
}
PARAMETERS = (16, "profile", "u32")
PIECE_NAME = ("part", 16, "u32")
MESSAGES = {  # in the order of their type bytes
    "Hello": (16,),
    "State": (PARAMETERS, "bool", "u32", "u64", "u32", 16, "bool", 16),
    "Ok": (),
    "Refusal": ("reason", ["u8"]),
    "Setup": (PARAMETERS,),
    "Begin": ("u32", "u32", "u32", 16),
    "Entries": ([(32, 17, "scalar")],),
    "Counts": ([64],),
    "Cells": ([16],),
    "Bits": (["u8"],),
    "Commit": (),
    "Tokens": (16, [64]),
    "Frequencies": ([(64, 64)],),
    "Rows": ([(32, ["point"])],),
    "Positions": ([("u32", ["u32"])],),
    "Probes": ([(16, 16, ["u32"])],),
    "Matches": ([("u32", 17)],),
    "Pieces": ([(PIECE_NAME, "bool", ["u8"])],),
    "Fetch": ([PIECE_NAME],),
    "Switch": (16, "u32"),
}
NAMES = list(MESSAGES)


class Malformed(Exception):
    pass


def rows_per_frame(xterms):
    return 4096 // max(xterms, 1)


def _write(field, value):
    if isinstance(field, tuple):
        return b"".join(_write(f, v) for f, v in zip(field, value, strict=True))
    if field == ["u32"]:  # the two kinds of long list, in bulk
        return struct.pack(f">I{len(value)}I", len(value), *value)
    if field == [16]:
        return _write("u32", len(value)) + b"".join(value)
    if isinstance(field, list):
        return _write("u32", len(value)) + b"".join(_write(field[0], v) for v in value)
    if field in NUMBERS:
        return value.to_bytes(NUMBERS[field][0], "big")
    return scalar_bytes(value) if field == "scalar" else value


def _check(condition, fault):
    if not condition:
        raise Malformed(fault)


def _read(field, stream):
    if isinstance(field, tuple):
        return tuple(_read(f, stream) for f in field)
    if field in (["u32"], [16]):
        item = struct.Struct(">I" if field == ["u32"] else "16s")
        return [x for x, in item.iter_unpack(_read(_read("u32", stream) * item.size, stream))]
    if isinstance(field, list):
        # The list grows item by item, so a false count allocates nothing ahead of the bytes.
        return [_read(field[0], stream) for _ in range(_read("u32", stream))]
    if isinstance(field, int):
        data = stream.read(field)
        _check(len(data) == field, "the frame ends early")
        return data
    if field in NUMBERS:
        width, bound = NUMBERS[field]
        value = int.from_bytes(_read(width, stream), "big")
        _check(value < bound, f"{field} out of range")
        return value
    data = _read(32, stream)
    value = int.from_bytes(data, "little")
    if field == "scalar":
        _check(0 < value < ORDER, "scalar out of range")
        return value
    _check(0 < value < 2**255 - 19 and value % 2 == 0, "point not canonical")
    return data


def encode(name, *fields):
    return bytes([VERSION, NAMES.index(name)]) + _write(MESSAGES[name], fields)


def decode(frame):
    _check(len(frame) <= MAX_FRAME, "the frame is too long")
    stream = io.BytesIO(frame)
    version, kind = _read(2, stream)
    _check(version == VERSION, "unknown version")
    _check(kind < len(NAMES), "unknown type")
    fields = _read(MESSAGES[NAMES[kind]], stream)
    _check(not stream.read(1), "bytes after the message")
    return (NAMES[kind], *fields)
