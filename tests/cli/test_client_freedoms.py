"""Right implementations have no finding of their own, whatever they are free to choose.

ci/gate gives the Python client and server the built-in history.
"""
import json
from collections import Counter

import variants
from commands import CLIENT, SERVER, Commands, variant, verdicts
from harness import LONG

TIES = """
add 1 a b c
add 2 a b d
add 3 c d e
add 4 e f
search a b
search a c
search b c d
search f a
search a
commit
add 5 f
search c d e
search a b c d e f
"""


class Right(Commands):
    def test_the_built_in_history_crosses_every_boundary(self):
        report = self.json("audit", "--trace", "trace.jsonl")
        self.assertEqual((report["findings"], report["simulated"]), ([], True))
        self.assertEqual(Counter(verdicts(report).values()), {"no finding": 1, "declared": 5})
        searches = report["searches"]
        self.assertEqual({len(set(s["query"])) for s in searches}, set(range(1, 65)))
        self.assertGreater(report["batches"], 255)
        self.assertTrue(any(len(s["query"]) > 1 and len(s["answer"]) > 255 for s in searches))
        with open(self.folder / "trace.jsonl") as trace:
            frames = [json.loads(line) for line in trace][1:]
        sent = " ".join(frame["type"] for frame in frames if frame["from"] == "client")
        for run in ("Entries Entries", "Counts Counts", "Cells Cells", "Rows Probes Rows",
                    "Begin Counts"):
            self.assertIn(run, sent)

    def test_under_paper_both_have_only_the_papers_findings(self):
        self.write("ties.txt", TIES)
        text = self.out("audit", "--client-command", CLIENT, "--server-command", SERVER,
                        "--mutations", "0", "--workload", "ties.txt", "--profile", "paper",
                        "--html", "page.html", code=1)
        self.assertIn("The command conforms", text)
        self.assertIn("conformance", (self.folder / "page.html").read_text())

    def test_a_freedom_is_no_finding_with_the_keys_or_in_a_trace(self):
        self.write("ties.txt", TIES + "search a b c\n" * 40)
        run = ("--workload", "ties.txt")
        for name in variants.FREEDOMS:
            with self.subTest(name):
                if LONG:
                    self.assertEqual(self.client(variant("client", name))["findings"], [])
                self.client(variant("client", name), *run, "--trace", "trace.jsonl")
                report = self.json("audit", *run, "--check", "trace.jsonl")
                self.assertEqual((report["findings"], report["simulated"]), ([], True))
