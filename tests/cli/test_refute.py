import json
import shlex
import sys
import unittest

import gaps
from commands import kinds, python, variant, verdicts
from harness import LONG, SANITIZED, WORKLOADS, Case

import paper  # gaps has put its folder on the path

PAPER, CORRECTED = (python(f"../spec/functions/{name}.py") for name in ("paper", "corrected"))
FRESH_KEY = python("second_implementation/fresh_key_driver.py")
CLIENT = python("second_implementation/client_driver.py")


def script(text):
    return shlex.join([sys.executable, "-c", "import sys\n" + text])


def answering(expression):
    return script(f"for n, line in enumerate(sys.stdin): print({expression}, flush=True)")


def history_of(workload, is_versioned):
    """What a leakage command is told of a workload, from the manual's audit.md and refute.md."""
    history, written, touched, words, sent, versions = [], [], [], {}, {}, {}

    def commit():
        triples = [] if is_versioned else list(written)
        for name in dict.fromkeys(touched) if is_versioned else ():
            old_id, old = sent.get(name, ("", []))
            if old != sorted(words[name]):
                versions[name] = versions.get(name, 0) + bool(words[name])
                new_id = name + f".{versions[name]}" * (versions[name] > 1)
                sent[name] = (new_id, sorted(words[name]))
                triples += [("del", old_id, w) for w in old]
                triples += [("add", sent[name][0], w) for w in sent[name][1]]
        history.append({"step": "update",
                        "triples": [dict(zip(("op", "id", "w"), each)) for each in triples]})
        written.clear()
        touched.clear()

    for kind, *rest in map(str.split, workload.splitlines()):
        if kind in ("add", "del"):
            touched.append(rest[0])
            written += [(kind, rest[0], w) for w in rest[1:]]
            held = words.get(rest[0], set())
            words[rest[0]] = held | set(rest[1:]) if kind == "add" else held - set(rest[1:])
        elif kind == "commit" or touched:
            commit()
        if kind == "search":
            updates = [each["w"] for step in history for each in step.get("triples", [])]
            history.append({"step": "search", "words": rest,
                            "s_term": min(sorted(rest), key=updates.count)})
    if touched:
        commit()
    return history


class Refuting(Case):
    def refute(self, *flags, code=1):
        return self.json("refute", "--seed", "1", *flags, code=code)

    def view_of(self, workload, profile):
        """What the audit and the trace show of a run, and no key decides."""
        run = ("--workload", self.write("w.txt", workload), "--profile", profile)
        report = self.json("audit", *run, "--trace", "t.jsonl", code=(0, 1))
        frames = self.json("explain", "--trace", "t.jsonl")["frames"]
        return ([search["seen"] for search in report["searches"]],
                [(frame["fields"]["triples"], frame["fields"]["keywords"])
                 for frame in frames if frame["type"] == "Begin"],
                [found["evidence"] for found in report["findings"]
                 if found["kind"] == "filter-bits"])

    def assert_witness(self, result, function, profile="repaired"):
        one, other = result["witness"]
        self.assertEqual(*(json.dumps(function(history_of(each, profile == "repaired")),
                                      sort_keys=True) for each in (one, other)))
        self.assertNotEqual(self.view_of(one, profile), self.view_of(other, profile))
        self.assertTrue(any(result["differences"]))


class Witnesses(Refuting):
    def test_the_papers_function_is_refuted_under_both_profiles(self):
        for profile in ("paper", "repaired"):
            for flags in (("--leakage", "paper"), ("--leakage-command", PAPER)):
                result = self.refute(*flags, "--profile", profile)
                self.assert_witness(result, paper.leakage, profile)
                self.assertLessEqual(len("".join(result["witness"]).split()), 30)

    def test_against_paper_the_witness_shows_a_pairs_result_under_both_readings(self):
        for seed, flags in enumerate(((), ("--leakage", "paper"),
                                      ("--leakage-command", PAPER + " --per-triple"))):
            result = self.json("refute", "--seed", str(seed), "--profile", "paper", *flags, code=1)
            for side in result["differences"]:
                self.assertRegex(side[0], "fails with exactly")
            if flags:
                self.assert_witness(result, lambda history: paper.leakage(history, True), "paper")
                first, second = (self.write(f"{n}.txt", result["witness"][n]) for n in (0, 1))
                versus = self.json("audit", "--profile", "paper", "--workload", first,
                                   "--versus", second, "--runs", "20", code=1)
                self.assertTrue(versus["equal_leakage"] and versus["equal_leakage_by_triple"])
                self.assertEqual(versus["advantage"]["pair-result"], 1)

    def test_the_corrected_function_is_refuted_under_paper(self):
        for flags in ((), ("--leakage-command", CORRECTED)):
            self.assert_witness(self.refute(*flags, "--profile", "paper"), gaps.leakage, "paper")

    @unittest.skipIf(SANITIZED, "too many histories for an unoptimised build")
    def test_the_corrected_function_is_refuted_with_any_gap(self):
        for name in gaps.WHOLE | gaps.SMALL | gaps.LARGE:
            with self.subTest(name):
                self.assert_witness(self.refute("--leakage-command", python("cli/gaps.py", name)),
                                    lambda history: gaps.coarse_leakage(name, history))

    @unittest.skipIf(SANITIZED, "too many histories for an unoptimised build")
    def test_the_manuals_function_is_not_refuted_under_repaired(self):
        for flags in ((), ("--leakage-command", CORRECTED)):
            result = self.refute(*flags, "--histories", "40000", code=0)
            self.assertEqual((result["witness"], result["histories"]), (None, 40000))
            self.assertGreater(result["pairs_run"], 100)

    def test_the_papers_function_in_python_is_that_of_the_audit(self):
        for path in sorted(WORKLOADS.glob("*.txt")):
            text = "\n".join(line for line in path.read_text().splitlines() if line[:1] != "#")
            searches = self.json("audit", "--workload", path, "--profile", "paper", code=1)
            leaked = [step for step in paper.leakage(history_of(text, False)) if step != "update"]
            self.assertEqual(
                [({found["id"]: found["times"] for found in each["allowed"]["TimeDB"]},
                  each["allowed"]["Upd"], each["allowed"]["s_term"])
                 for each in searches["searches"]],
                [(step["TimeDB"], step["Upd"], step["s_term"]) for step in leaked])


class GivenPair(Refuting):
    START = "add 1 a b c d e\nsearch a b c\ncommit\nsearch a b d\ncommit\n"

    def pair(self, first, second):
        return ("--workload", self.write("1.txt", self.START + first),
                "--versus", self.write("2.txt", self.START + second))

    def test_a_witness_is_left_as_it_is(self):
        result = self.refute(*self.pair("search a c d", "search a b e"), "--leakage-command",
                             python("cli/gaps.py", "tags-of-two-rows"))
        self.assertEqual(result["witness"][0], self.START + "search a c d\n")
        self.assertIn("cross-tag", json.dumps(result["differences"]))

    def test_unequal_leakages_are_shown_where_they_differ(self):
        pair = self.pair("search a c d", "search a b e")
        for flags, place in (((), "/cross-tag labels"),
                             (("--leakage-command", CORRECTED), "/cross_tags/")):
            result = self.refute(*pair, *flags, code=0)
            self.assertTrue(result["leakages_differ"]["at"].startswith(place), result)
            self.assertNotEqual(*(result["leakages_differ"][side] for side in ("first", "second")))
            self.assertIn("tells the two apart", self.out("refute", *pair, *flags))
        longer = self.refute(*self.pair("", "search a"), "--leakage", "paper", code=0)
        self.assertEqual(longer["leakages_differ"]["at"], "/searches")

    def test_equal_views_are_no_witness(self):
        result = self.refute(*self.pair("search a e", "search a e a"), code=0)
        self.assertEqual([result[key] for key in ("witness", "pairs_run", "leakages_differ")],
                         [None, 1, None])


class Commands(Refuting):
    def test_a_function_that_gives_everything_away_is_not_exercised(self):
        run = ("refute", "--histories", "500", "--leakage-command",
               answering("""'{"leakage": %s}' % line.strip()"""))
        self.assertIn("not exercised", self.out(*run))
        self.assertEqual(self.json(*run)["exercised"], False)

    def test_equal_json_values_are_equal_leakage(self):
        spellings = ['{"a": 1, "b": [0, "\\u00e9"]}', '{"b":[-0.0,"é"],"a":1.0}']
        result = self.refute("--leakage-command",
                             answering(f"""'{{"leakage": %s}}' % {spellings!r}[n % 2]"""))
        self.assertEqual(result["pairs"], result["histories"] - 1)

    def test_a_broken_command_is_an_error_that_names_the_cause(self):
        for command, cause in (
                (script("sys.exit(3)"), "leakage command ended with status 3.*\"history\""),
                (answering("'debug'"), "not a JSON object"),
                (answering("'{}'"), '"leakage" is missing'),
                (answering("""'{"error": "no"}'"""), "gave up: no"),
                (answering("""'{"leakage": %d}' % (2**70 + n)"""), "too large to compare"),
                (answering("""'{"leakage": [{"a": %d, "a": 0}]}' % n"""), 'key "a" twice'),
                (answering("""'{"leakage": %d, "leakage": 0}' % n"""), 'key "leakage" twice'),
                (answering("""'{"leakage": %s}' % ('[' * 999 + ']' * 999)"""), "nested"),
                (answering("""'{"leakage": %d}' % max(n, 5)"""), "two answers for one history"),
                (script("sys.stdin.read()"), "flush stdout")):
            with self.subTest(cause):
                self.assert_fails(cause, "refute", "--seed", "1", "--timeout", "2",
                                  "--leakage-command", command)


class Values(Refuting):
    def are_equal(self, first, second):
        pair = ("--workload", self.write("1", "add 1 a"), "--versus", self.write("2", "add 1 a b"))
        lines = [f'{{"leakage": {value}, "error": null}}' for value in (first, second)]
        result = self.refute(*pair, "--leakage-command", answering(f"{lines}[n]"), code=(0, 1))
        return result["witness"] is not None

    def test_numbers_are_equal_only_if_they_are(self):
        for pair in (("1", "1.0"), ("0.50", "5e-1"), ("-0.0", "0"), ("null", "null"),
                     ("0.10000000000000001", "1.0000000000000001E-1")):
            self.assertTrue(self.are_equal(*pair), pair)
        for pair in (("0.1", "0.10000000000000001"), ("1e-400", "2e-400"), ("0", "1e-400"),
                     ("9007199254740992.0", "9007199254740993.0"), ("1", "1.00000000000000000001"),
                     ("[0.1, 0.10000000000000001]", "[0.10000000000000001, 0.1]")):
            self.assertFalse(self.are_equal(*pair), pair)

    def test_versus_takes_the_function_that_is_named_and_gives_its_seed(self):
        pair = ("audit", "--workload", self.write("1", "add 1 a"), "--runs", "2",
                "--versus", self.write("2", "add 1 a b"), "--seed", "7")
        for flags, function, code in (((), "paper", 1), (("--leakage", "paper"), "paper", 1),
                                      (("--leakage", "corrected"), "corrected", 0)):
            result = self.json(*pair, *flags, code=code)
            self.assertEqual((result["leakage"], result["equal_leakage"], result["seed"]),
                             (function, code == 1, 7))
            self.assertIn("seed 7", self.out(*pair, *flags, code=code))
        first, second = (WORKLOADS / f"witnesses/pair-result.{n}.txt" for n in (1, 2))
        for profile, code in (("paper", 1), ("repaired", 0)):
            self.assertTrue(self.json("audit", "--workload", first, "--versus", second, "--runs=2",
                                      "--leakage=corrected", "--profile", profile,
                                      code=code)["equal_leakage"])


class Variants(Refuting):
    def audit(self, command, *flags, code):
        return self.json("audit", "--only", "leakage", "--client-command", command, *flags,
                         "--workload", WORKLOADS / "table3.txt", code=code)

    def test_a_variant_is_judged_by_its_view_and_its_answers(self):
        report = self.audit(FRESH_KEY, "--profile", "paper", code=0)
        self.assertEqual((verdicts(report)["pair privacy"], report["simulated"]),
                         ("no finding", True))
        self.assertNotIn("conformance", verdicts(report))
        self.assertEqual(kinds(self.audit(CLIENT, "--profile", "paper", code=1)),
                         {"filter-bits", "pair-result", "not-simulatable"})
        self.assertIn("not-simulatable", kinds(self.audit(variant("client", "one pad"), code=1)))

    def test_the_order_of_an_upload_is_a_finding_until_it_is_sorted(self):
        self.write("w.txt", "".join(f"add {n} a\n" for n in range(100)) + "search a")
        flags = ("audit", "--only", "leakage", "--profile", "paper", "--workload", "w.txt")
        (finding,) = self.json(*flags, "--client-command", FRESH_KEY, code=1)["findings"]
        self.assertEqual(finding["kind"], "upload-order")
        self.assertIn("50 of 50 pairs", finding["evidence"])
        self.json(*flags, "--client-command", FRESH_KEY + " --sorted", code=0)

    def test_a_pad_that_repeats_in_one_byte_is_found(self):
        self.write("w.txt", "".join(f"add {n} a\n" for n in range(60)) + "search a")
        command = ("--client-command", variant("client", "two rows share an op's pad"))
        report = self.json("audit", "--only", "leakage", "--workload", "w.txt", *command, code=1)
        self.assertIn("byte 16 of the XOR", json.dumps(report["findings"]))

    @unittest.skipUnless(LONG, "a client starts anew for each run")
    def test_refute_finds_small_leaks_of_a_client(self):
        for name, difference in (("two rows share an op's pad", "encrypted op"),
                                 ("no shuffle", "xtoken")):
            result = self.refute("--client-command", variant("client", name))
            self.assertIn(difference, json.dumps(result["differences"]))

    def test_a_variant_with_other_sizes_is_told_what_differs_and_what_can_judge_it(self):
        report = self.audit(variant("client", "pads C"), code=1)
        self.assertIn("has 7 keywords", json.dumps(report["findings"]))
        self.assertIn("espcks refute", report["remarks"][-1])
        self.assert_fails("more keywords than entries", "audit", "--only", "leakage", "--workload",
                          self.write("w.txt", "add 1 a"), "--client-command",
                          variant("client", "pads C"))

    def test_keys_are_optional(self):
        self.audit(CLIENT + """ | sed -u 's/{"keys": {.*}}}/{}}/'""", code=0)

    def test_a_change_that_the_wire_cannot_carry_is_an_error(self):
        self.assert_fails("wire cannot carry: the server refuses its Begin", "audit", "--only",
                          "leakage", "--client-command", variant("request", "Begin", 0))
        self.assert_fails("needs a workload with a step", "audit", "--only", "leakage",
                          "--client-command", CLIENT, "--workload", self.write("w.txt", ""))

    def test_versus_runs_a_variant(self):
        first, second = (WORKLOADS / f"witnesses/pair-result.{n}.txt" for n in (1, 2))
        for command, advantage in ((CLIENT, 1), (FRESH_KEY, 0)):
            result = self.json("audit", "--workload", first, "--versus", second, "--runs", "3",
                               "--profile", "paper", "--client-command", command, code=(0, 1))
            self.assertEqual(result["advantage"]["pair-result"], advantage)

    def test_refute_finds_what_a_fresh_key_leaves(self):
        result = self.refute("--profile", "paper", "--client-command", FRESH_KEY,
                             "--histories", "3000")
        self.assertRegex(result["differences"][0][0], r"is entry \d of its batch")
