"""What `gate --export` writes, checked against the Python implementation."""
import json
import re
import sys

from harness import ROOT, Case

sys.path.insert(0, str(ROOT / "tests/second_implementation"))

import wire  # noqa: E402
from server import Server  # noqa: E402


def is_accepted(frame):
    try:
        return wire.encode(*wire.decode(frame)) == frame
    except wire.Malformed:
        return False


class Export(Case):
    def test_each_label_is_that_of_the_python_decoder(self):
        self.out("gate", "--export", "data")
        frames = json.loads((self.folder / "data/index.json").read_text())["frames"]
        self.assertEqual({item["file"] for item in frames},
                         {f"corpus/{path.name}" for path in self.folder.glob("data/corpus/*")})
        for item in frames:
            frame = (self.folder / "data" / item["file"]).read_bytes()
            self.assertEqual((item["accept"], item["why"] is None), (is_accepted(frame),) * 2, item)
        for label in (True, False):
            self.assertGreater(sum(item["accept"] == label for item in frames), 100)
        for line in (self.folder / "data/frames.dict").read_text().splitlines():
            self.assertTrue(re.fullmatch(r'\w+="(\\x[0-9a-f]{2})+"', line), line)

    def test_the_python_server_gives_each_conversations_replies(self):
        self.out("gate", "--export", "data", "--profile", "paper")
        paths = list(self.folder.glob("data/conversations/*.jsonl"))
        self.assertGreater(len(paths), 40)
        for path in paths:
            lines = [json.loads(line) for line in path.read_text().splitlines()[1:]]
            server = Server()
            for request, reply in zip(lines[::2], lines[1::2], strict=True):
                theirs = server.answer(bytes.fromhex(request["hex"]))
                self.assertEqual(wire.decode(theirs)[0], reply["type"], path.name)
                self.assertTrue(reply["type"] == "Refusal" or theirs.hex() == reply["hex"], path)

    def test_it_replaces_only_an_earlier_export(self):
        for _ in range(2):
            self.out("gate", "--export", "data")
        self.write("mine/index.json", "{}")
        for folder in ("mine", "mine/index.json"):
            self.assert_fails("is not an earlier export", "gate", "--export", folder)
        self.assertEqual([path.name for path in (self.folder / "mine").iterdir()], ["index.json"])
