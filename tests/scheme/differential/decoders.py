"""Gives the same mutated frames to the C++ and the Python decoder, which must agree.

Usage: decoders.py DECODE SEED FRAMES
"""
import random
import subprocess
import sys
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
sys.path.insert(0, str(ROOT / "tests/second_implementation"))

import wire  # noqa: E402
from group import ORDER  # noqa: E402

EDGES = [n.to_bytes(4, "big") for n in (0, 1, 2, 3, 2**24, 2**31, 2**32 - 1)] + [
    (edge + step).to_bytes(32, "little")
    for edge in (2, ORDER, 2**255 - 19, 2**255) for step in (-2, -1, 0, 1)]


def random_value(field, rng):
    if isinstance(field, tuple):
        return [random_value(part, rng) for part in field]
    if isinstance(field, list):
        return [random_value(field[0], rng) for _ in range(rng.randrange(3))]
    if field in wire.NUMBERS:
        return rng.randrange(wire.NUMBERS[field][1])
    if field == "scalar":
        return rng.randrange(1, ORDER)
    if field == "point":
        return (2 * rng.getrandbits(254)).to_bytes(32, "little")
    return rng.randbytes(field)


def mutated_frame(rng):
    name = rng.choice(wire.NAMES)
    frame = bytearray(wire.encode(name, *random_value(wire.MESSAGES[name], rng)))
    for _ in range(rng.randint(0, 2)):
        at = rng.randint(0, len(frame))
        patch = rng.choice((rng.randbytes(1), bytes([rng.randrange(5)]), rng.choice(EDGES)))
        if rng.random() < 0.3:
            at = max(len(frame) - len(patch), 0)
        frame[at:at + rng.choice((len(patch),) * 6 + (0, len(frame)))] = patch
        if rng.random() < 0.05:
            del frame[at:]
    return bytes(frame)


def by_python(frame):
    try:
        return wire.encode(*wire.decode(frame)).hex()
    except wire.Malformed:
        return "refused"


def main(decode, seed, count):
    rng = random.Random(int(seed))
    frames = [mutated_frame(rng) for _ in range(int(count))]
    frames += [wire.encode("Bits", bytes(wire.MAX_FRAME - 6 + more)) for more in (0, 1)]
    results = subprocess.check_output(
        [decode], input="".join(frame.hex() + "\n" for frame in frames), text=True).splitlines()
    accepted = Counter()
    for frame, ours in zip(frames, results, strict=True):
        if ours != by_python(frame):
            sys.exit(f"The decoders differ on {frame.hex():.400}\n"
                     f"C++:    {ours:.400}\nPython: {by_python(frame):.400}")
        if ours != "refused":
            accepted[frame[1]] += 1
    if len(accepted) < len(wire.NAMES):
        sys.exit("Too few frames: some type was never accepted")
    print(f"The decoders agree on {len(frames)} frames, and accept {accepted.total()}")


if __name__ == "__main__":
    main(*sys.argv[1:])
