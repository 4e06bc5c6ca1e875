"""Plants bugs in a copy of the parser. Each must be found, for its own reason.

ci/prove-parser runs these after prove.py, in the folder where that has built the checker.
"""
import tempfile
import unittest
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import prove

BUILT = Path.cwd()
PARTS = {part.name: part for part in (*prove.PARTS, prove.POINTS_AND_SCALARS)}
CODEC, MESSAGE = "scheme/wire/codec.hpp", "scheme/wire/message.cpp"
GET_NUMBER = "value = from_big_endian<T>(take(sizeof value));"

# The file, the right text, the wrong one, the type that shows it, and what the checker must say.
BUGS = [
    (CODEC, "size > rest_.size()", "size > rest_.size() + 1", "Hello", "standard library"),
    (CODEC, "if (!rest_.empty())", "if (rest_.size() > 1)", "Ok", "grammar forbids is accepted"),
    (CODEC, "if (value > largest)", "if (value >= largest)", "Setup", "allows is rejected"),
    (CODEC, "count > rest_.size() / shortest_item", "count > 9999 / shortest_item", "Cells",
     "more memory"),
    (CODEC, "std::copy(items.begin(), items.end(), reinterpret_cast<std::uint8_t*>(list.data()));",
     "std::copy_n(items.data(), items.size(), (std::uint8_t*)list.data() + (list.size() == 2));",
     "Cells", "out of bounds"),
    (CODEC, GET_NUMBER, GET_NUMBER + " if (value == 0x5eed1e55) value = 0;", "Switch",
     "other bytes, on 0113.*5eed1e55$"),
    (CODEC, GET_NUMBER, GET_NUMBER + " T never; if (value == 0xfeedface) value = never;", "Switch",
     "uninitialised"),
    (CODEC, GET_NUMBER, GET_NUMBER + " value = static_cast<int>(value) + 1 - 1;", "Switch",
     "signed number overflows, on 0113.*7fffffff$"),
    (CODEC, "const std::size_t end = used_ + bytes.size();",
     "const std::size_t end = used_ + bytes.size(); auto* old = bytes_.data(); grow(end);"
     " if (old) *old = 0;", "Ok", "after a free"),
    (MESSAGE, "  require_fits(frame.size());\n  if", "  std::rand();\n  if", "Ok",
     "not modelled: a call of rand"),
    ("scheme/crypto/group.cpp", "0xff, 0x7f};", "0xfe, 0x7f};", "points and scalars", "a point"),
]


def failure_with(bug):
    file, right, wrong, name, _ = bug
    source, part = (prove.ROOT / "src" / file).read_text(), PARTS[name]
    with tempfile.TemporaryDirectory() as scratch:
        planted = Path(scratch, file)
        planted.parent.mkdir(parents=True)
        planted.write_text(source.replace(right, wrong))
        prove.compile_harness(part.harness, Path(scratch))
        try:
            prove.paths_of(part, BUILT / "checker", Path(scratch, f"{part.harness}.bc"))
        except prove.Failure as failure:
            return str(failure)
    return "no failure" if right in source else "the text to change is gone"


class Checker(unittest.TestCase):
    def test_each_planted_bug_is_found(self):
        with ThreadPoolExecutor(2) as pool:
            for bug, failure in zip(BUGS, pool.map(failure_with, BUGS)):
                with self.subTest(bug[2]):
                    self.assertRegex(failure, bug[-1])

    def test_a_lost_path_or_a_wrong_result_is_noticed(self):
        part = PARTS["Ok"]
        paths = prove.paths_of(part, BUILT / "checker", BUILT / "frames.bc")
        with self.assertRaisesRegex(prove.Failure, "0 paths accept"):
            prove.check_paths(part, [path for path in paths if not path[0]], BUILT / "decode")
        with self.assertRaisesRegex(prove.Failure, "disagrees"):
            prove.check_paths(replace(part, accepting_paths=0),
                              [(False, frame) for _, frame in paths], BUILT / "decode")
