"""`espcks gate`. ci/gate runs all its cases on the Python client and server."""
import json
import re
import signal
import subprocess
import time
import unittest
from xml.etree import ElementTree

from commands import CLIENT, REFERENCE_SERVER, SERVER, SMALL, variant
from harness import ENVIRONMENT, LONG, Case
from variants import MISSING_CHECKS

TWO_CASES = ("--run", "client/history/one-*")


class Gate(Case):
    def gate(self, client, *flags, code):
        return self.json("gate", "--client-command", client, *flags, code=code)

    def results(self, client, *flags, code):
        return [case["result"] for case in self.gate(client, *flags, code=code)["cases"]]

    def first_failure(self, role, command, *flags):
        report = self.json("gate", f"--{role}-command", command, "--fail-fast", *flags, code=1)
        [failure] = [case for case in report["cases"] if case["result"] == "fail"]
        return failure

    def in_shell(self, line):
        return subprocess.run(line, shell=True, cwd=self.folder, env=ENVIRONMENT, text=True,
                              capture_output=True)


class Selection(Gate):
    def test_the_names_are_stable_and_can_be_typed(self):
        names = self.out("gate", "--list").splitlines()
        self.assertLessEqual({"client/history/absent-word-first", "client/replies/trailing-bytes",
                              "server/edges/260-batches"}, set(names))
        self.assertEqual(len(names), len(set(names)))
        self.assertLessEqual(set(names), set(self.out("gate", "--list", "--profile=paper").split()))
        for name in names:
            self.assertRegex(name, r"^(client|server)/[a-z]+/[a-z0-9-]+$")
        self.assertEqual(self.out("gate", "--list", "--run", "*260*"), "server/edges/260-batches\n")

    def test_a_run_that_would_show_nothing_is_an_error(self):
        client = ("gate", "--client-command", CLIENT)
        self.assert_fails("needs --client-command or", "gate")
        self.assert_fails("selects no case", *client, "--run", "server/*")
        self.assert_fails("selects no case", *client, *TWO_CASES, "--run", "typo")
        self.assert_fails("no add, del", *client, "--workload", self.write("w.txt", "get a"))
        self.assert_fails("the value is empty", *client, "--known-failing", "")
        for rest in ("client.py", "-B"):
            self.assert_fails("whole command in quotes", "gate", "--client-command", "true", rest)

    def test_a_workload_adds_to_the_cases(self):
        flags = ("--workload", self.write("w.txt", SMALL))
        self.assertEqual(self.out("gate", "--list", *flags),
                         self.out("gate", "--list") + "client/workload\nserver/workload\n")
        self.assertEqual(self.results(CLIENT, *flags, "--server-command", SERVER, "--run",
                                      "*/workload", code=0), ["pass", "pass"])

    def test_known_failures_cannot_go_stale(self):
        faulty = variant("client", "second counter is wrong")
        flags = (*TWO_CASES, "--known-failing", "known")
        self.write("known", "\ufeff# ours\r\n\r\n  client/history/one-word  # a counter\r\n")
        self.assertEqual(self.results(faulty, *flags, code=0), ["pass", "known"])
        self.assertEqual(self.results(CLIENT, *flags, code=1), ["pass", "fail"])
        self.write("known", "client/*\n")
        self.assertEqual(self.results(faulty, *flags, code=1), ["fail", "known"])
        self.write("known", "server/*\nclient/histroy/*\n")
        self.assert_fails("known: line 2: .* matches no case", "gate", "--client-command", CLIENT,
                          *flags)

    def test_fail_fast_skips_the_rest(self):
        faulty = variant("client", "one pad")
        self.assertEqual(self.results(faulty, *TWO_CASES, code=1), ["fail", "fail"])
        self.assertEqual(self.results(faulty, *TWO_CASES, "--fail-fast", code=1),
                         ["fail", "skipped"])


class Drivers(Gate):
    def test_a_bad_end_fails_each_kind_of_case(self):
        for end in ("; exit 3", "; kill -SEGV $$", "; echo bye"):
            self.assertEqual(self.results(
                CLIENT + end, "--server-command", REFERENCE_SERVER + end, "--run", "*/one-triple",
                "--run", "*/op-2", "--run", "*/negative/no-token", code=1), ["fail"] * 4)

    def test_a_command_that_cannot_start_is_an_error_that_names_the_cause(self):
        self.write("plain", "")
        for command, cause in (("./nowhere", "did not find it"), ("./plain", "could not execute"),
                               ("echo; cat", "that is blank"),
                               ("printf '{\\n  \"request\": \"00\"\\n}\\n'; cat", "on one line"),
                               ("""echo '{"error":"no such profile"}'""", "no such profile")):
            for role in ("client", "server"):
                self.assert_fails(cause, "gate", f"--{role}-command", command)

    def test_a_command_that_hangs_does_not_cost_a_timeout_for_each_case(self):
        hangs = CLIENT + " | { sed -u 2q; sleep 100; }"
        results = self.results(hangs, "--timeout", "1", code=1)
        self.assertEqual(results[:4], ["fail", "fail", "fail", "skipped"])


class Reports(Gate):
    def test_text_has_the_evidence_and_a_command_that_repeats_it(self):
        faulty = variant("client", "drops a byte-order mark") + "\t# 100% \\ 'odd'"
        # With a second word, the client's own random keys would decide which one is named first.
        workload = self.write("w", json.dumps({"step": "add", "id": "1", "words": ["\ufefffig"]}))
        text = self.out("gate", "--client-command", faulty, "--workload", workload,
                        "--run", "*/workload", "--run", "*-case", code=1)
        self.assertRegex(text, r"^FAIL client/workload: .*\\u\{FEFF\}fig")
        self.assertEqual(self.results(faulty, "--run", "*-mark", code=1), ["fail"])
        self.assertIn("2 cases: 1 passed, 1 failed", text)
        self.assertRegex(text, r"espcks \d+\.\d+\.\d+ \(commit \w+\)")
        again = self.in_shell(re.search("To repeat: (.*)", text).group(1))
        self.assertEqual(again.returncode, 1, again.stderr)
        self.assertIn("1 case: 0 passed, 1 failed", again.stdout)

    def test_text_says_nothing_of_the_paper_and_warns_of_weak_generators(self):
        text = self.out("gate", "--client-command", CLIENT, "--profile", "paper",
                        "--run", "*/deletion", "--run", "*/shuffles")
        self.assertIn("Math.random", text)
        self.assertNotRegex(text, r"F\d|leak")

    def test_junit_has_each_case(self):
        self.write("known", "*/one-word")
        report = self.gate(variant("client", "second counter is wrong"), *TWO_CASES, "--run",
                           "*/two-words", "--known-failing", "known", "--junit", "j.xml", "--seed",
                           "7", code=1)
        self.assertEqual(report["seed"], 7)
        [suite] = ElementTree.parse(self.folder / "j.xml").getroot()
        cases = list(suite.iter("testcase"))
        self.assertEqual([(case.get("name"), float(case.get("time"))) for case in cases],
                         [(case["name"], case["seconds"]) for case in report["cases"]])
        self.assertEqual([[part.tag for part in case] for case in cases],
                         [[], ["skipped"], ["failure"]])
        self.assertTrue(cases[2][0].text.startswith(cases[2][0].get("message")))
        self.assertEqual({item.get("name"): item.get("value") for item in suite.iter("property")},
                         {key: str(report[key]) for key in ("seed", "version", "commit")})

    def test_an_error_replaces_an_earlier_green_report(self):
        flags = ("--client-command", CLIENT, "--junit", "j.xml")
        self.out("gate", *flags, *TWO_CASES)
        self.assertIn("selects no case", self.json("gate", *flags, "--run=x", code=2)["stopped"])
        self.assertIn("<error", (self.folder / "j.xml").read_text())


class Mistakes(Gate):
    def test_a_client_that_lacks_one_check_fails_a_case_on_replies(self):
        cases = {
            "bytes after the message": "trailing-bytes", "the frame ends early": "short-state",
            "the frame is too long": "frame-past-limit", "unknown version": "other-version",
            "unknown type": "unknown-type", "bool out of range": "bool-of-2",
            "a reply of the wrong type": "wrong-type-for-probes",
            "the state of another index": "restart-with-other-index",
            "a restart that does not advance": "restart-at-same-batch",
            "a count of 2^64 or more": "count-past-64-bits",
            "a count above the index's entries": "count-above-entries",
            "the wrong number of rows": "too-few-rows",
            "positions that do not ascend": "position-twice",
            "match indices that do not ascend": "matches-descend",
            "an index outside the frame": "match-outside-frame", "an op other than 0 or 1": "op-2"}
        for check in MISSING_CHECKS:
            with self.subTest(check):
                failure = self.first_failure("client", variant("client", check), "--run",
                                             "client/replies/" + cases[check])
                self.assertIn("when the reply to", failure["message"])

    def test_a_client_that_rejects_everything_fails_the_control(self):
        failure = self.first_failure("client", variant("client", "takes no reply to Probes"),
                                     "--run", "client/replies/op-2")
        self.assertIn("in the control", failure["message"])

    def test_a_client_need_not_say_hello_for_each_search(self):
        results = self.results(variant("client", "one Hello"), "--run", "client/replies/*state*",
                               "--run", "client/replies/restart*", code=0)
        self.assertEqual(set(results), {"pass", "skipped"})

    def test_the_first_failure_says_what_is_wrong(self):
        for role, mistake, group, case in (
                ("client", "0 is no candidate yet", "history", "absent-word-first"),
                ("client", "ignores deletions", "history", "deletion"),
                ("client", "fixed seed", "randomness", "keys-and-nonces"),
                ("client", "Sattolo", "randomness", "shuffles"),
                ("server", "takes trailing bytes", "negative", "trailing-byte"),
                ("server", "keeps the first value", "edges", "repeated-items")):
            failure = self.first_failure(role, variant(role, mistake), "--run", f"*/{group}/*")
            self.assertEqual(failure["name"], f"{role}/{group}/{case}")


class ServerMistakes(Gate):
    def failure(self, mistake, glob, *flags):
        return self.first_failure("server", variant("server", mistake), "--run", glob, *flags)

    def test_each_has_a_named_case(self):
        for profile in ("repaired", "paper"):
            self.assertIn("passes 2^32", self.failure("sizes have 32 bits", "*/filter-size-*",
                                                      "--profile", profile)["message"])
        for mistake, case in (("takes a non-square", "point-that-is-a-non-square"),
                              ("takes minus 1", "point-of-minus-1")):
            self.assertEqual(self.failure(mistake, "*/negative/point-*")["name"],
                             "server/negative/" + case)

    def test_the_message_leads_to_the_cause(self):
        for mistake, glob, cause in (
                ("keeps a refused batch", "*/refusal-of-reply",
                 "checks that after an abandoned batch, an address has its last committed entry"),
                ("reverses Frequencies", "*/history/*", "the right items in another order"),
                ("takes any batch number", "*/batch-number-that-*", "a wrong batch number or r")):
            message = self.failure(mistake, glob)["message"]
            self.assertIn(cause, message)
            self.assertNotIn("espcks", message)

    def test_the_old_name_stands_for_all_its_parts(self):
        old = "server/edges/every-refusal"
        self.assertEqual(self.out("gate", "--list", "--run", old),
                         self.out("gate", "--list", "--run", "server/*/refusal-*"))
        flags = ("--run", old, "--known-failing", self.write("known", old), "--server-command")
        report = self.json("gate", *flags, variant("server", "takes a short batch"))
        self.assertEqual([case["name"] for case in report["cases"] if case["result"] != "pass"],
                         ["server/edges/refusal-of-early-commit"])
        self.assertIn("--known-failing lists it",
                      self.out("gate", *flags, REFERENCE_SERVER, code=1))


class NotGreenByAccident(Gate):
    def test_a_run_of_skipped_cases_is_an_error(self):
        self.assert_fails("every case was skipped", "gate", "--run", "client/replies/state-*",
                          "--client-command", variant("client", "one Hello"))

    def test_a_cancelled_run_reports_the_cases_so_far(self):
        # It gets through the gate's trial start, fails the first case, and stalls in the second.
        client = f"echo >>starts; case $(wc -l <starts) in 1) {CLIENT};; 3) sleep 60;; esac"
        for how in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
            starts = self.write("starts", "")
            with self.spawn("gate", "--client-command", client, "--json", "--junit", "j.xml",
                            "--shrink", "small",
                            preexec_fn=lambda: signal.signal(how, signal.SIG_DFL)) as gate:
                while starts.stat().st_size < 3 and gate.poll() is None:
                    time.sleep(0.01)
                gate.send_signal(how)
                report = json.loads(gate.communicate(timeout=20)[0])
            self.assertEqual((gate.returncode, report["stopped"]), (2, "the run was cancelled"))
            self.assertEqual([case["result"] for case in report["cases"][:2]], ["fail", "skipped"])
            [suite] = ElementTree.parse(self.folder / "j.xml").getroot()
            self.assertEqual((suite.get("failures"), suite.get("errors")), ("1", "1"))
            self.assertEqual(suite.find("testcase").get("classname"), "espcks.gate.repaired")

    def test_a_failure_has_the_end_of_its_own_stderr(self):
        noise = "seq 100000 >&2; printf 'a <marten>\\033[2J\\n' >&2"
        client = ("gate", *TWO_CASES, "--client-command", f"{CLIENT}; {noise}; exit 3")
        result = self.run_espcks(*client, "--junit", "j.xml", code=1)
        self.assertEqual(result.stderr.count("\n50000\n"), 2)
        for text in (result.stdout.decode(),
                     ElementTree.parse(self.folder / "j.xml").findtext(".//failure")):
            self.assertRegex(text, r"100000\n +a <marten>\\x1b\[2J\n")
            self.assertNotIn("50000", text)
        self.assertIn("a <marten>", self.json(*client, code=1)["cases"][0]["stderr"])
        self.assertEqual(self.gate("echo no module >&2", code=2)["stderr"], "no module\n")

    def test_a_folder_of_saved_cases_gives_one_report_and_each_has_its_profile(self):
        only_as_printed = f'read -r step; {{ echo "$step"; cat; }} | {CLIENT}; ' \
                          'case $step in *paper*) exit 3; esac'
        server = REFERENCE_SERVER + "; exit 3"
        self.write("saved/README.md", "These once failed.")
        self.write("saved/by hand [1].txt", SMALL)
        self.out("gate", "--client-command", only_as_printed, "--profile", "paper", "--seed", "7",
                 "--run", "*/one-triple", "--shrink", "saved/client", code=1)
        self.assertIn("explain --trace saved/server", self.out(
            "gate", "--server-command", server, "--fail-fast", "--shrink", "saved/server", code=1))
        for flags in ((), ("--profile", "repaired")):
            report = self.gate(only_as_printed, "--replay", "saved/client", *flags, code=1)
            self.assertEqual((report["profile"], report["seed"]), ("paper", 7))
        self.write("known", "client/replay/client")
        self.gate(only_as_printed, "--replay", "saved", "--known-failing", "known", code=0)
        cases = self.gate(only_as_printed, "--replay", "saved", "--server-command", server,
                          code=1)["cases"]
        self.assertEqual([(case["name"], case["result"]) for case in cases], [
            ("client/replay/by hand [1].txt", "pass"), ("server/replay/by hand [1].txt", "fail"),
            ("client/replay/client", "fail"), ("server/replay/client", "fail"),
            ("server/replay/server", "fail")])
        self.assertIn("1 case: 0 passed, 1 failed", self.in_shell(cases[1]["repeat"]).stdout)
        self.assert_fails("is an input too", "gate", "--replay", "saved",
                          "--shrink", "saved/client")
        (self.folder / "empty").mkdir()
        self.assert_fails("no saved case", "gate", "--client-command", CLIENT, "--replay", "empty")


class SmallCases(Gate):
    def shrunk(self, role, command, right, *flags):
        """The size of the saved case, which must fail again, and which a right command passes."""
        text = self.out("gate", f"--{role}-command", command, "--shrink", "small case", *flags,
                        code=1)
        size, replay = re.search(r"Saved .* (\d+) (?:triple|request).*\n +(.*)\n$", text).groups()
        self.assertEqual(self.in_shell(replay).returncode, 1)
        self.assertIn(re.search(r"seed \d+,", text).group(),
                      self.out("gate", f"--{role}-command", right, "--replay", "small case"))
        return int(size)

    def test_a_clients_case_is_a_workload(self):
        self.assertEqual(self.shrunk("client", variant("client", "second counter is wrong"), CLIENT,
                                     "--fail-fast"), 2)

    @unittest.skipUnless(LONG, "each replay sends a million cells")
    def test_a_mistake_that_needs_a_large_filter_fails_its_replay_too(self):
        self.shrunk("client", variant("client", "positions have 20 bits"), CLIENT,
                    "--profile", "paper", "--run", "*/capacity", "--shrink-time", "1")

    def test_a_biased_shuffle_starts_from_the_small_case(self):
        # That case has 120 triples. How many of them are cut in time depends on the machine.
        self.assertLessEqual(self.shrunk("client", variant("client", "no shuffle"), CLIENT, "--run",
                                         "*/shuffles", "--shrink-time", "3"), 120)

    def test_a_servers_case_is_a_conversation(self):
        self.assertEqual(self.shrunk("server", REFERENCE_SERVER + "; exit 3", REFERENCE_SERVER,
                                     "--fail-fast"), 1)


class ReferenceServer(Gate):
    def test_it_passes_the_gate(self):
        for profile in ("repaired", "paper"):
            report = self.json("gate", "--server-command", REFERENCE_SERVER, "--profile", profile)
            self.assertEqual({case["result"] for case in report["cases"]}, {"pass"})

    def test_a_bad_line_is_named_after_the_replies_so_far(self):
        for line, cause in (("{}", "is missing"), ('{"request":"0"}', "hex"), ("[", "not one JSON"),
                            ("x" * (17 << 20), "past the limit")):
            with self.write("in", f'{{"request":"0102"}}\n{line}\n').open() as lines:
                result = self.assert_fails(f"line 2: .*{cause}", "reference-server", stdin=lines)
            self.assertTrue(json.loads(result.stdout)["reply"].startswith("0103"))
