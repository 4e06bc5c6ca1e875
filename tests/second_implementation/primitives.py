"""The primitives, the Bloom filter, SHVE and LFKA of spec/algorithms.md."""

import functools
import hashlib
import hmac
import operator
import struct

from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

from group import ORDER

ZEROS = bytes(16)
BLOCK = struct.Struct(">B11xI")  # the input of CELL


def xor(a, b):
    return (little(a) ^ little(b)).to_bytes(len(a), "little")


def little(data):
    return int.from_bytes(data, "little")


def pack(label, *items):
    parts = [x.to_bytes(8, "big") if isinstance(x, int) else x for x in (label.encode(), *items)]
    return b"".join([len(part).to_bytes(2, "big") + part for part in parts])


def prf(key, x):
    return hmac.digest(key, x, "sha256")


def wide(key, x):
    return prf(key, x + b"\x00") + prf(key, x + b"\x01")


@functools.lru_cache
def scalar(key, x):
    return little(wide(key, x)) % ORDER or 1


def shuffle(items, draw):
    for size in range(len(items), 1, -1):
        i = int.from_bytes(draw(8), "big") % size
        items[i], items[size - 1] = items[size - 1], items[i]


def filter_size(triples):
    # In integers, because 28.8 has no exact binary form.
    return (288 * max(triples, 64) + 9) // 10


def hinds(xtag, m):
    digests = b"".join(hashlib.sha256(pack("H", xtag, i)).digest() for i in range(5))
    return [int.from_bytes(digests[8 * t:8 * t + 8], "big") % m for t in range(20)]


def _aes(key):
    return Cipher(algorithms.AES(key), modes.ECB())


def _cells(key, bits):
    blocks = b"".join([BLOCK.pack(b, at) for at, b in bits])
    cells = _aes(key).encryptor().update(blocks)
    return [cells[at:at + 16] for at in range(0, len(cells), 16)]


def _fold(start, cells):
    return functools.reduce(operator.xor, map(little, cells), little(start)).to_bytes(16, "little")


def shve_enc(key, bits):
    return _cells(key, enumerate(bits))


def shve_keygen(key, positions, draw):
    """The scheme's predicates only ever require ones, so the positions describe them fully."""
    k0 = draw(16)
    d0 = _fold(k0, _cells(key, ((at, 1) for at in positions)))
    return d0, _aes(k0 + ZEROS).encryptor().update(ZEROS), positions


def shve_query(probe, cells):
    """Returns K_0' as well as the result, because the vectors list both."""
    d0, d1, positions = probe
    k0 = _fold(d0, (cells[at] for at in positions))
    return k0, _aes(k0 + ZEROS).decryptor().update(d1) == ZEROS


@functools.lru_cache
def f1(key, r, w):
    return wide(key, pack("f1", r, w))


def dummy(key, r, i):
    return wide(key, pack("dummy", r, i))


@functools.lru_cache
def f2(key, w, r):
    return prf(key, pack("f2", w, r))


def encrypt_count(key, r, w, count):
    token = f1(key, r, w)
    low = (little(token[32:]) + little(f2(key, w, r)) + count) % 2**256
    return token[:32] + low.to_bytes(32, "little")


def decrypt_count(key, r, w, delta):
    token = f1(key, r, w)
    if token not in delta:
        return 0
    return (little(delta[token][32:]) - little(token[32:]) - little(f2(key, w, r))) % 2**256


def ascending(items):
    return all(a < b for a, b in zip(items, items[1:]))
