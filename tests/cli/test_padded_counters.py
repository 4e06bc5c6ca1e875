"""The repair R4, through each command that has --pad-counters."""
import json
import random
import unittest
import xml.etree.ElementTree as ElementTree

from commands import kinds, python, variant, verdicts
from harness import WORKLOADS, Case

CLIENT = python("second_implementation/client_driver.py")
CORRECTED = python("../spec/functions/corrected.py")
NEW_KEYWORD = [WORKLOADS / f"witnesses/new-keyword.{side}.txt" for side in (1, 2)]
PADDED = ("--pad-counters", "8")


class PaddedCounters(Case):
    def frame_lengths(self, workload, *flags):
        self.run_espcks("audit", "--workload", self.write("w", workload), "--trace", "t", *flags)
        lines = (self.folder / "t").read_text().splitlines()[1:]
        return [len(json.loads(line)["hex"]) for line in lines]

    def test_updates_of_equal_size_have_frames_of_equal_lengths(self):
        rng = random.Random(1)
        workloads = ["".join(f"add {n} {' '.join(rng.sample('abcdefgh', size))}\ncommit\n"
                             for n, size in enumerate((2, 1, 3, 4))) for _ in range(6)]
        self.assertEqual(len({tuple(self.frame_lengths(w, *PADDED)) for w in workloads}), 1)
        self.assertGreater(len({tuple(self.frame_lengths(w)) for w in workloads}), 1)

    def test_a_comparison_gains_a_column(self):
        reports = self.json("audit", "--compare", "--workload", NEW_KEYWORD[0], *PADDED,
                            "--junit", "j.xml", "--html", "page.html")["profiles"]
        self.assertEqual(
            [(r["profile"], r["pad_counters"], verdicts(r)["forward privacy"]) for r in reports],
            [("paper", None, "fails"), ("repaired", None, "declared"),
             ("repaired", 8, "no finding"), ("odxt", None, "no finding")])
        suites = ElementTree.parse(self.folder / "j.xml").iter("testsuite")
        self.assertEqual(len({suite.get("name") for suite in suites}), 4)

    def test_a_trace_is_checked_against_the_bound_that_it_had(self):
        history = ("audit", "--workload", NEW_KEYWORD[0])
        self.run_espcks(*history, *PADDED, "--trace", "padded")
        self.run_espcks(*history, "--trace", "plain")
        self.assertTrue(self.json(*history, *PADDED, "--check", "padded")["simulated"])
        self.assertIn("history-mismatch", kinds(self.json(*history, "--check", "padded", code=1)))
        report = self.json(*history, *PADDED, "--check", "plain", code=1)
        self.assertEqual(verdicts(report)["forward privacy"], "fails")

    def test_the_python_client_is_judged_as_a_variant(self):
        audit = ("audit", "--workload", NEW_KEYWORD[0], *PADDED, "--client-command")
        report = self.json(*audit, CLIENT + " --pad-counters 8", "--only", "leakage")
        self.assertEqual(verdicts(report)["forward privacy"], "no finding")
        report = self.json(*audit, CLIENT, "--only", "leakage", code=1)
        self.assertEqual(verdicts(report)["forward privacy"], "fails")
        self.assert_fails("--only leakage", *audit, CLIENT)

    def test_the_function_without_the_vocabulary_is_refuted_only_without_padding(self):
        for function in (CORRECTED + " --pad-counters 8", python("cli/gaps.py") + " vocabulary"):
            search = ("refute", "--seed", "1", "--histories", "2000", "--leakage-command", function)
            self.assertIn("the index has", str(self.json(*search, code=1)["differences"]))
            report = self.json(*search, *PADDED)
            self.assertIsNone(report["witness"])
            self.assertGreater(report["pairs_run"], 100)

    def test_refute_leaves_out_histories_past_the_bound(self):
        report = self.json("refute", "--seed", "1", "--histories", "500", "--pad-counters", "2")
        self.assertEqual((report["histories"], report["witness"]), (500, None))

    def test_explain_takes_repaired_and_counts_the_dummies(self):
        text = " ".join(self.out("explain", *PADDED).split())
        self.assertIn("(profile repaired)", text)
        self.assertIn("min(20, 8) elements, where N counts the triples so far: 6 counters and "
                      "2 dummies", text)

    def test_attack_counts_the_bytes_of_the_dummies(self):
        attack = ("attack", "--seed", "1", "--known", "100", "--workload", WORKLOADS / "table3.txt")
        plain, padded = ([level["bytes"] or 0 for level in self.json(*attack, *flags)["levels"]]
                         for flags in ((), PADDED))
        self.assertEqual([more - less for less, more in zip(plain, padded)], [0, 2 * 64, 0])

    def test_what_cannot_be_padded_is_refused(self):
        table3 = ("--workload", WORKLOADS / "table3.txt")
        for command in ("explain", "audit", "refute", "attack"):
            self.assert_fails("has 6 keywords, and --pad-counters allows 5",
                              command, *table3, "--pad-counters", "5")
        for command in ("explain", "audit", "refute"):
            self.assert_fails("option of the profile `repaired`",
                              command, *table3, *PADDED, "--profile", "paper")
        for command in ("gate", "init"):
            self.assert_fails("--pad-counters", command, *PADDED)


class Restarts(Case):
    def test_a_search_under_an_old_r_is_beyond_the_script(self):
        start = "add 1 a\nadd 2 b\nsearch a x\nadd 3 c\n"
        pair = ("refute", "--leakage-command", CORRECTED, "--workload",
                self.write("first", start + "search a y"), "--versus",
                self.write("second", start + "search b y"), "--client-command")
        self.assertIsNotNone(self.json(*pair, variant("client", "one Hello"), code=1)["witness"])
        self.assertIsNone(self.json(*pair, CLIENT)["witness"])


if __name__ == "__main__":
    unittest.main()
