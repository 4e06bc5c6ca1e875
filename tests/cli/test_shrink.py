"""A failure ends as a small case, which fails again and which a right implementation passes."""
import json
import re
import shlex
import sys

from commands import CLIENT, SERVER, SMALL, Commands, variant
from harness import LONG

BUSY = "".join(f"add {i} a b{i % 3} c{i}\n" for i in range(12)) + SMALL


class Shrink(Commands):
    def shrunk(self, role, name, *arguments, code=1):
        """The saved case's number of triples or requests."""
        command = variant(role, name)
        text = self.out("audit", f"--{role}-command", command, "--only", "conformance",
                        "--shrink", "small case.jsonl", *arguments, code=code)
        size, replay = re.search(r"Saved .* (\d+) (?:triple|request).*\n +(.*)\n$", text).groups()
        replay = shlex.split(replay)[1:]
        self.run_espcks(*replay, code=code)
        right = CLIENT if role == "client" else SERVER
        self.run_espcks(*(right if word == command else word for word in replay))
        if LONG:
            print(f"{role}, {name}: {text.splitlines()[-2]}", file=sys.stderr)
        self.was_late = "time for shrinking was up" in text
        return int(size)

    def history(self, text=BUSY):
        """A long run starts from the built-in one."""
        return () if LONG else ("--workload", self.write("history.txt", text))

    def triples(self, name, *flags, history=BUSY, code=1):
        """How far 80 seconds go depends on the machine, so a late case gets a second round."""
        size = self.shrunk("client", name, *flags, *self.history(history), code=code)
        if not self.was_late:
            return size
        (self.folder / "small case.jsonl").rename(self.folder / "late.jsonl")
        return self.shrunk("client", name, *flags, "--workload", "late.jsonl", code=code)

    def test_a_client_gets_a_workload(self):
        self.assertEqual(self.triples("second counter is wrong"), 2)
        self.assertEqual(self.triples("answers an id twice"), 2)
        self.assertEqual(self.triples("dies on a deletion", code=2), 2)

    def test_a_deletion_that_paper_gets_as_written(self):
        self.assertEqual(self.triples("skips the deletion of an absent pair", "--profile", "paper",
                                      history=BUSY + "del 7 z\n"), 1)

    def test_a_server_gets_a_conversation(self):
        run = ("--seed", "1", "--mutations", "1000" if LONG else "60", *self.history(SMALL))
        self.assertLessEqual(self.shrunk("server", "keeps a refused batch", *run), 7)
        self.assertLessEqual(self.shrunk("server", "keeps the first value", *run), 8)
        self.assertEqual(self.shrunk("server", "takes any version", *run), 1)
        self.assertIn("Refusal", self.out("explain", "--trace", "small case.jsonl"))

    if LONG:
        def test_what_needs_a_large_case_gets_little_more(self):
            size = self.shrunk("client", "counter is one byte")
            self.assertTrue(size == 256 or (size > 256 and self.was_late), size)
            self.assertEqual(self.shrunk("client", "batch number is one byte", "--profile",
                                         "paper"), 0)
            self.shrunk("server", "positions have 20 bits", "--profile", "paper")

    def test_the_papers_own_wrong_answer_has_three_triples(self):
        self.write("history.txt", BUSY + "del 4 b1\nsearch c4 b1\n")
        result = self.run_espcks("audit", "--workload", "history.txt", "--profile", "paper",
                                 "--shrink", "small.jsonl", "--json", code=1)
        self.assertEqual(json.loads(result.stdout)["findings"][0]["kind"], "wrong-answer")
        self.assertIn("3 triples", result.stderr)

    def test_a_pass_writes_nothing(self):
        self.run_espcks("audit", "--workload", self.write("w.txt", SMALL), "--shrink", "small")
        self.assertFalse((self.folder / "small").exists())

    def test_a_replay_refuses_what_it_cannot_judge(self):
        header = '{"format":"espcks-trace","version":1}\n'
        line = '{"connection":%d,"peer":"owner","from":"client","type":"%s","hex":"%s"}\n'
        for cause, text in (
                ("has no request", header), ("not the header", '{"step":"commit"}\n'),
                ("free to answer", header + line % (1, "Fetch", "011200000000")),
                ("one connection", header + line % (1, "Ok", "0102") + line % (2, "Ok", "0102"))):
            self.assert_fails(cause, "audit", "--server-command", SERVER, "--replay",
                              self.write("trace.jsonl", text))
