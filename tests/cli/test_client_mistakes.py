"""Each mistake is found, for its own reason. A long run gives them all the built-in history."""
import re

from commands import SMALL, Commands, departures, verdicts, variant
from harness import LONG

DEPARTURES = {
    "pad is the address": {("Entries", "val", "A2.13")},
    "pad is a hash of the address": {("Entries", "val", "A2.13")},
    "F_1 has no key": {("Counts", "ecnt", "A2.24"), ("Tokens", "ftoken", "A3.3")},
    "F_2 is keyed by the ftoken": {("Counts", "ecnt", "A2.24")},
    "X has no key": {("Cells", "cell", "A2.17-20"), ("Rows", "xtoken", "A3.15")},
    "filter key does not depend on msk": {("Cells", "cell", "A2.25"),
                                          ("Probes", "d0 or d1", "A3.41")},
    "ignores deletions": {("answer", "id", "A3.56-62")},
    "ids are cut": {("Entries", "val", "A2.13"), ("Entries", "alpha", "A2.15"),
                    ("Cells", "cell", "A2.17-20"), ("answer", "id", "A3.56-62")},
}
WRONG_ANSWERS = {"ignores deletions", "ids are cut"}
NOT_RANDOM = {
    "keys are zero": r"msk in step 1 \(setup\) repeats",
    "fixed seed": r"of start 2 repeats the vault id in step 1",
    "one shuffle a search": "the shuffle of A3.18",
    "rotation": "the shuffle of A3.18",
    "Sattolo": "the shuffle of A3.18",
    "K_0 has 16 bits": r"K_0 in step \d+ \(search \d+\) repeats K_0",
}
NEED_MANY_ROWS = {"one shuffle a search", "rotation", "Sattolo", "K_0 has 16 bits"}
MANY_ROWS = "".join(f"add {i} a b c d e\n" for i in range(200)) + "search a b c d e\n" * 8


class Mistakes(Commands):
    def report_on(self, name):
        text = MANY_ROWS if name in NEED_MANY_ROWS else SMALL
        history = () if LONG else ("--workload", self.write("history.txt", text))
        return self.client(variant("client", name), *history, code=1)

    def test_a_wrong_field_is_named_with_its_line(self):
        for name, expected in DEPARTURES.items():
            with self.subTest(name):
                report = self.report_on(name)
                self.assertEqual(departures(report), expected)
                self.assertTrue(report["simulated"])
                found = verdicts(report)
                self.assertEqual(found.pop("right answers"),
                                 "fails" if name in WRONG_ANSWERS else "no finding")
                self.assertEqual(found["conformance"], "fails")
                self.assertLessEqual(set(found.values()), {"fails", "not checked"})

    def test_a_weak_random_choice_is_named(self):
        for name, evidence in NOT_RANDOM.items():
            with self.subTest(name):
                report = self.report_on(name)
                self.assertEqual(departures(report), set())
                self.assertEqual(verdicts(report)["randomness"], "fails")
                self.assertTrue(any(re.search(evidence, finding["evidence"])
                                    for finding in report["findings"]), report["findings"])
