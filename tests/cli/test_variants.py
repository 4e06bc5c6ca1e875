"""Each kind of variant gets the right verdict. Those of researcher_variants.py were not in mind
when the checks were designed."""
import json
import re
import shlex
import unittest

import researcher_variants as unforeseen
from commands import CLIENT, kinds, python, variant, verdicts
from harness import LONG, SANITIZED, WORKLOADS, Case

FRESH_KEY = python("second_implementation/fresh_key_driver.py")
CORRECTED = python("../spec/functions/corrected.py")
WITHOUT_VOCABULARY = python("cli/gaps.py", "vocabulary")
PRIVACY = ("pair privacy", "forward privacy", "backward privacy", "L_Update", "L_Search")
# No search has a tie. There are deletions, a repeated query, and a word that was never added.
HISTORY = """add 1 a b c\nadd 2 a b c\nadd 3 b c d\nadd 4 c\nsearch a b c\nsearch a b c\nsearch b c
del 1 a b c\ncommit\nadd 5 c e\nsearch a b\nsearch a c\nsearch z a\n"""


def changed(name):
    return python("cli/changed_schemes.py", name)


def theirs(*arguments):
    return python("cli/researcher_variants.py", *arguments)


class Variants(Case):
    def audit(self, client, history=HISTORY, code=1):
        return self.json("audit", "--only", "leakage", "--client-command", client,
                         "--workload", self.write("history.txt", history), code=code)

    def pair(self, first, second):
        return ("--workload", self.write("1.txt", first), "--versus", self.write("2.txt", second))

    def differences(self, pair, *flags):
        result = self.json("refute", *self.pair(*pair), *flags, code=1)
        return json.dumps(result["differences"])

    def assert_theirs_refuted(self, pairs):
        for name, pair in pairs.items():
            with self.subTest(name):
                self.differences(pair, "--client-command", theirs(name),
                                 "--leakage-command", theirs("--function", name))


class Relations(Variants):
    def assert_not_random(self, report, evidence):
        self.assertRegex(json.dumps([finding["evidence"] for finding in report["findings"]
                                     if finding["kind"] == "not-random"]), evidence)
        self.assertIn("fails", (verdicts(report)["L_Update"], verdicts(report)["L_Search"]))

    def test_a_copied_run_of_bytes_shows_in_a_small_history(self):
        for name in ("AddressAsPad", "AddressAsPadOfTheId"):
            self.assert_not_random(self.audit(changed(name)), "of addr with those from .* of val")
        # No row is searched twice. Its values might then repeat, and that would be named instead.
        history = ("add 1 a b c\nadd 2 a b c\nadd 3 b c d\nadd 4 c e\n"
                   "search a b\nsearch b c\nsearch d b\nsearch e c\n")
        for name in unforeseen.RELATIONS:
            with self.subTest(name):
                self.assert_not_random(self.audit(theirs(name), history), "have the same XOR")

    def test_any_other_needs_more_items_than_bits_and_the_report_says_so(self):
        report = self.audit(changed("ParityAsPadOfTheOp"), code=0)
        self.assertIn("the rank of entries (15 of 705)", report["remarks"][0])
        report = self.audit(changed("ParityAsPadOfTheOp"),
                            "".join(f"add {n} a b c\n" for n in range(235)))
        self.assert_not_random(report, "only 639 of the 640 bits of entries")
        self.assertNotIn("rank of entries", report["remarks"][0])


class FreeFrames(Variants):
    def test_the_audit_says_when_their_pattern_varies(self):
        report = self.audit(changed("HelloBeforeDeleting"), code=0)
        self.assertIn("batch 2 has Hello", report["remarks"][1])
        self.assertEqual(verdicts(report)["L_Update"], "not checked")
        report = self.audit(changed("HelloBeforeEachBatch"), code=0)
        self.assertNotIn("vary", json.dumps(report["remarks"]))
        self.assertEqual(verdicts(report)["L_Update"], "declared")

    def test_refute_sees_a_pattern_that_depends_on_the_history(self):
        pair = ("add 1 a\ncommit\ndel 1 a", "add 1 a\ncommit\nadd 2 a")
        self.assertIn("batch 2 has Hello",
                      self.differences(pair, "--client-command", changed("HelloBeforeDeleting")))
        self.json("refute", *self.pair(*pair), "--client-command", changed("HelloBeforeEachBatch"))

    @unittest.skipUnless(LONG, "a client starts anew for each run")
    def test_refute_finds_such_a_pair_itself(self):
        self.json("refute", "--seed", "1", "--client-command", changed("HelloBeforeDeleting"),
                  code=1)
        self.assert_theirs_refuted(unforeseen.EXTRA_FRAMES)


class NearlyRight(Variants):
    PADDED = ("--client-command", changed("CountersInFours"), "--leakage-command",
              WITHOUT_VOCABULARY)

    @unittest.skipIf(SANITIZED, "too many histories for an unoptimised build")
    def test_padding_to_a_bucket_is_refuted(self):
        for seed in (1, 2, 3) if LONG else (1,):
            result = self.json("refute", "--seed", str(seed), *self.PADDED, code=1)
            self.assertRegex(result["differences"][0][0], r"the index has \d+ keywords")
            self.assertLess(result["histories_run"], 100)

    @unittest.skipUnless(LONG, "a client starts anew for each run")
    def test_other_countermeasures_that_claim_too_much_are_refuted(self):
        for name in unforeseen.NEARLY_RIGHT:
            with self.subTest(name):
                self.json("refute", "--seed", "1", "--client-command", theirs(name),
                          "--leakage-command", theirs("--function", name), code=1)

    def test_the_time_ends_the_search_and_the_report_counts_what_ran(self):
        text = self.out("refute", "--time", "2", "--client-command", CLIENT)
        self.assertRegex(text, r"The scheme ran on \d+ histor.*\nNo witness")


class Noise(Variants):
    def test_a_large_difference_is_found_although_no_number_repeats(self):
        words = " ".join(f"w{n}" for n in range(50))
        pair = (f"add 1 {words}\nadd 2 {words}", f"add 1 {words}\nadd 1 {words}")
        self.assertRegex(self.differences(pair, "--profile", "paper"),
                         r"different triples .* is between \d+ and \d+")

    @unittest.skipUnless(LONG, "a client starts anew for each run")
    def test_so_is_that_of_a_variant(self):
        self.assert_theirs_refuted(unforeseen.NOISY)


class LeaksLess(Variants):
    def test_another_shape_is_a_finding_and_fails_no_claim(self):
        history = HISTORY.replace("search z a\n", "")
        for client in (changed("PaddedCounters"), changed("UserKeepsCounters"),
                       *map(theirs, unforeseen.LEAKS_LESS)):
            with self.subTest(client):
                report = self.audit(client, history)
                self.assertEqual({verdicts(report)[claim] for claim in PRIVACY}, {"not checked"})
                self.assertEqual(json.dumps(report).count("espcks refute"), 1)

    def test_the_report_lists_the_leaks_that_did_not_show(self):
        for name, leaks in (("PaddedCounters", "the vocabulary's size (F7)"),
                            ("UserKeepsCounters", "which keywords repeat (F4)")):
            text = self.out("audit", "--only", "leakage", "--client-command", changed(name),
                            "--workload", self.write("w", HISTORY.replace("search z a\n", "")),
                            code=1)
            self.assertIn(f"no observer saw them: {leaks}.", " ".join(text.split()))
            self.assertRegex(text, r"^claim +variant ")

    def test_a_value_that_repeats_still_fails_one(self):
        report = self.audit(variant("client", "one pad"))
        self.assertIn("not-simulatable", kinds(report))
        self.assertEqual(verdicts(report)["L_Update"], "fails")


class Versus(Variants):
    def test_another_tie_break_is_no_witness(self):
        clients = {theirs(name): pair for name, pair in unforeseen.TIE_BREAKS.items()}
        clients[variant("client", "last of a tie")] = unforeseen.TIE_BREAKS["LastInByteOrder"]
        for client, pair in clients.items():
            with self.subTest(client):
                self.json("audit", *self.pair(*pair), "--leakage", "corrected", "--runs", "1",
                          "--client-command", client)

    def test_a_history_is_no_witness_against_itself(self):
        history = "".join(f"add {n} a b\n" for n in range(30))
        followed_up = 0
        for seed in range(30):
            result = self.json("audit", *self.pair(history, history), "--profile", "paper",
                               "--runs", "1", "--seed", str(seed))
            followed_up += result["runs"] > 1
        self.assertGreater(followed_up, 0)


class OwnHistory(Variants):
    NAMED = "".join(json.dumps({"step": "add", "id": f"memo {n}", "words": [
        f"word {n % 7}", f"tag {n % 3}", "all"]}) + "\n" for n in range(40)) + (
            '{"step": "search", "words": ["word 1", "all"]}\n')

    def test_refute_changes_it_and_shrinks_the_witness(self):
        start = ("refute", "--seed", "1", "--workload", self.write("w.jsonl", self.NAMED))
        result = self.json(*start, "--leakage-command", WITHOUT_VOCABULARY, code=1)
        self.assertLessEqual(sum(len(each.splitlines()) for each in result["witness"]), 8)
        result = self.json(*start, "--leakage-command", CORRECTED, "--histories", "1000")
        self.assertGreater(result["histories_run"], 100)

    def test_a_tie_is_left_out_for_a_client(self):
        run = self.run_espcks("refute", "--workload", self.write("w", "add 1 a b\nsearch a b"),
                              "--client-command", CLIENT, "--histories", "5")
        self.assertIn("left out 1 search", run.stderr)

    def test_the_audit_points_there(self):
        self.assert_fails("espcks refute --workload", "audit", "--leakage-command", CORRECTED)
        self.assert_fails("no step", "refute", "--workload", self.write("w", ""))


class Attack(Variants):
    RUN = ("attack", "--workload", WORKLOADS / "table3.txt", "--seed", "1", "--known", "60")

    def test_the_attacker_gets_only_the_channels_that_the_variant_has(self):
        equalities = ["keyword-equality", "cross-tag-equality"]
        for flags, channels in (
                ((CLIENT,), equalities),
                ((CLIENT, "--profile", "paper"), ["filter-bits", *equalities, "upload-order"]),
                ((FRESH_KEY, "--profile", "paper"), [*equalities, "upload-order"]),
                ((FRESH_KEY + " --sorted", "--profile", "paper"), equalities),
                ((changed("UnsortedEntries"),), [*equalities, "upload-order"]),
                ((changed("UserKeepsCounters"),), ["cross-tag-equality"]),
                ((theirs("DecoyTokens"),), ["cross-tag-equality"])):
            with self.subTest(flags):
                report = self.json(*self.RUN, "--client-command", *flags)
                self.assertEqual(report["channels_of_variant"], channels)
                levels = {level["level"]: level for level in report["levels"]}
                self.assertLessEqual(set(levels["variant"]["named"][0]), {"w1", "w2", "w3"})
                if flags[0] == CLIENT:
                    same = levels["paper" if flags[1:] else "repaired"]
                    self.assertEqual(levels["variant"]["named"], same["named"])
                    self.assertAlmostEqual(levels["variant"]["bytes"] / same["bytes"], 1, 2)

    def is_charged_with_upload_order(self, client, history):
        report = self.json("attack", "--workload", self.write("w", history), "--known", "100",
                           "--profile", "paper", "--client-command", client)
        return "upload-order" in report["channels_of_variant"]

    def test_an_upload_that_is_in_order_by_chance_is_no_channel(self):
        # Sorting two entries by address leaves them in order in every second run.
        for _ in range(12):
            self.assertFalse(self.is_charged_with_upload_order(FRESH_KEY + " --sorted",
                                                               "add 1 a b\nsearch a\n"))

    def test_the_client_runs_until_chance_is_ruled_out(self):
        # One run is in order with the chance 1/2, 1/(5 * 4), 1/(6 * 2) and 1. A repeated search
        # adds no evidence.
        for history, runs in (("add 1 a b\nsearch a\nsearch a\n", 20),
                              ("add 1 a b c\nadd 2 a b\nsearch a\n", 5),
                              ("add 1 a b c d e f\ncommit\nadd 2 a b\nsearch a\n", 6),
                              ("add 1 a\nsearch a\n", 1)):
            with self.subTest(history):
                starts = self.write("starts", "")
                counted = f"echo >> {shlex.quote(str(starts))}; {FRESH_KEY}"
                self.assertTrue(self.is_charged_with_upload_order(counted, history))
                self.assertEqual((self.folder / "starts").read_text().count("\n"), runs)

    def test_other_rows_are_refused(self):
        for client in (changed("CommonestWord"), theirs("LocalIntersection")):
            self.assert_fails("rows are not those of the history", "attack", "--workload",
                              self.write("w", HISTORY), "--client-command", client)

    def test_each_output_names_the_program(self):
        report = self.json(*self.RUN, "--csv", "a.csv", "--html", "a.html", "--export", "out")
        for name in ("a.csv", "a.html", "out/view.json"):
            self.assertRegex((self.folder / name).read_text(),
                             f"{re.escape(report['version'])}.*{report['commit']}")
        self.assertIn("Two-word queries named", (self.folder / "a.html").read_text())
