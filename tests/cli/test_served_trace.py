import json
import shutil
import sys

from harness import ROOT
from parties import Parties

sys.path.insert(0, str(ROOT / "tests/second_implementation"))

import wire  # noqa: E402

HEADER = 0  # the part of a stored document that has its name and keywords


HISTORY = """
add one a b c
add two a b
add three b c
commit
search a b c
get one
del three b c
add three b c
commit
del one c
commit
search b c
del two a b
commit
search a b
search a never
"""


class WithHistory(Parties):
    def play_history(self):
        for name, text in (("one", "a b c"), ("two", "a b"), ("three", "b c")):
            self.write(name, text)
        self.run_espcks(*self.party("owner"), "add", "one", "two", "three")
        self.assertEqual(self.found("a", "b", "c"), ["one"])
        self.assertEqual(self.out("--vault", "user", "get", "one"), "a b c")
        self.add("three", "b, c")
        self.add("one", "a b")
        self.assertEqual(self.stop_server(), 0)
        self.start_server()
        self.assertEqual(self.found("b", "c"), ["three"])
        self.run_espcks(*self.party("owner"), "remove", "two")
        shutil.rmtree(self.folder / "owner")  # a user needs nothing more from the owner
        self.assertEqual(self.found("a", "b"), ["one"])
        self.assertEqual(self.found("a", "never"), [])
        self.assertEqual(self.stop_server(), 0)
        self.write("history.txt", HISTORY)
        return self.json("audit", "--check", "trace.jsonl", "--workload", "history.txt",
                         code=(0, 1))


class Repaired(WithHistory):
    def test_the_servers_trace_is_audited(self):
        report = self.play_history()
        self.assertEqual((report["findings"], report["simulated"]), ([], True))
        self.write("history.txt", HISTORY.replace("add two a b", "add two a b\nadd four d"))
        self.run_espcks("audit", "--check", "trace.jsonl", "--workload", "history.txt", code=1)

    def test_sizes_tie_an_edit_to_the_search_that_fetched_its_document(self):
        for n in range(1, 9):
            self.write(f"doc{n}", " ".join([f"only{n}", *(f"word{i}" for i in range(n))]))
        self.run_espcks(*self.party("owner"), "add", *(f"doc{n}" for n in range(1, 9)))
        self.assertEqual(self.found("only5"), ["doc5"])
        self.add("doc5", (self.folder / "doc5").read_text().replace("word0", "WORD0 word0"))
        self.assertEqual(self.stop_server(), 0)
        frames = map(json.loads, (self.folder / "trace.jsonl").read_text().splitlines()[1:])
        stored, fetched, edited = (
            [len(data) for (part, _, _), _, data in wire.decode(bytes.fromhex(frame["hex"]))[1]
             if part == HEADER] for frame in frames if frame["type"] == "Pieces")
        self.assertEqual(edited, fetched)
        self.assertEqual(stored.count(*fetched), 1)

    def findings_after(self, edit):
        """The evidence in the history's trace, once `edit` has changed its list of frames."""
        header, *frames = map(json.loads, self.trace.splitlines())
        edit(frames)
        self.write("edited.jsonl", "".join(json.dumps(line) + "\n" for line in [header, *frames]))
        report = self.json("audit", "--check", "edited.jsonl", "--workload", "history.txt",
                           code=(0, 1))
        return " ".join(finding["evidence"] for finding in report["findings"])

    def test_interrupted_and_stray_requests_are_accounted_for(self):
        self.play_history()
        self.trace = (self.folder / "trace.jsonl").read_text()

        def index_of(frames, kind):
            return next(i for i, f in enumerate(frames) if f["type"] == kind and f["connection"])

        def attempt_first(change):
            def edit(frames):
                start = index_of(frames, "Begin")
                attempt = frames[start - 2:index_of(frames, "Cells") + 1]  # from its Hello
                frames[start:start] = [{**frame, "connection": 1 << 40} for frame in attempt]
                change(frames[start + len(attempt) - 1])
            return edit

        def lose_ok(frames):
            del frames[index_of(frames, "Commit") + 1]

        def stray_tokens(frames):
            frames.append({**frames[index_of(frames, "Tokens")], "connection": 1 << 40})

        def reuse_nonce(frames):
            frame = frames[index_of(frames, "Pieces")]
            data = bytearray.fromhex(frame["hex"])
            second = 32 + int.from_bytes(data[28:32], "big") + 26
            data[second:second + 24] = data[32:56]
            frame["hex"] = data.hex()

        def other_cells(frame):
            frame["hex"] = frame["hex"][:-32] + "00" * 16

        self.assertEqual(self.findings_after(attempt_first(lambda frame: None)), "")
        self.assertEqual(self.findings_after(lose_ok), "")
        self.assertIn("never committed", self.findings_after(attempt_first(other_cells)))
        self.assertIn("not examined", self.findings_after(stray_tokens))
        self.assertIn("one nonce", self.findings_after(reuse_nonce))


class PaperProfile(WithHistory):
    init_options = ("--profile", "paper", "--capacity", "70")

    def test_the_servers_trace_is_audited(self):
        kinds = {finding["kind"] for finding in self.play_history()["findings"]}
        self.assertEqual(kinds, {"filter-bits", "pair-result", "upload-order", "not-simulatable"})

    def test_a_rebuild_can_raise_the_capacity(self):
        self.write("big", " ".join(f"w{n}" for n in range(100)))
        self.assert_fails("rebuild --capacity", *self.party("owner"), "add", "big")
        self.run_espcks(*self.party("owner"), "rebuild", "--capacity", "200")
        self.run_espcks(*self.party("owner"), "add", "big")
        self.assertEqual(self.found("w1", "w99", vault="owner"), ["big"])
