"""What a CI job needs of an audit: its exit code, its reports, and its workloads as JSON Lines."""
import fcntl
import json
import os
import pty
import signal
import termios
from xml.etree import ElementTree

from commands import (CLIENT, REFERENCE_SERVER, SERVER, SMALL, Commands, departures, kinds, variant,
                      verdicts)
from harness import WORKLOADS

ONLY = ("--only", "conformance")


class Gate(Commands):
    def setUp(self):
        super().setUp()
        self.small = ("--workload", self.write("small.txt", SMALL))

    def junit(self):
        """Each test case's outcome, and the suite's properties."""
        [suite] = ElementTree.parse(self.folder / "junit.xml").getroot()
        outcomes = {case.get("name"): case[0].tag for case in suite.iter("testcase")}
        for counter, tag in (("failures", "failure"), ("errors", "error"), ("skipped", "skipped")):
            self.assertEqual(int(suite.get(counter)), list(outcomes.values()).count(tag))
        return outcomes, {item.get("name"): item.get("value") for item in suite.iter("property")}


class OnlyConformance(Gate):
    def test_the_papers_own_findings_do_not_count(self):
        run = ("--workload", WORKLOADS / "delete-x-term.txt", "--profile", "paper", "--mutations=0",
               "--server-command", SERVER, "--junit", "junit.xml")
        self.client(CLIENT, *run, code=1)
        self.assertEqual(self.junit()[0]["right answers"], "failure")
        report = self.client(CLIENT, *run, *ONLY)
        self.assertIn("wrong-answer", kinds(report))
        outcomes, _ = self.junit()
        self.assertEqual(list(outcomes), list(verdicts(report)))
        self.assertEqual([outcomes["right answers"], outcomes["conformance"]],
                         ["skipped", "system-out"])
        self.client(CLIENT, *self.small, "--leakage", "paper", *ONLY)

    def test_a_field_that_go_or_rust_leaves_unused_is_no_error(self):
        for unused in ('"request": null, "error": null', '"request": "", "error": ""'):
            client = (f"{CLIENT} | sed -u -e 's/^{{\"done/{{{unused}, \"done/'"
                      """ -e '/"done"/!s/^{/{"done": null, "error": null, /'"""
                      """ -e 's/"answer": \\[\\]/"answer": null/'""")
            server = f"""{SERVER} | sed -u 's/^{{/{{{unused}, /'"""
            self.write("w", 'add 1 a\nsearch a\n{"step":"search","id":null,"words":["b"]}')
            self.client(client, "--server-command", server, "--mutations=0", "--workload=w", *ONLY)

    def test_a_mistake_counts_under_either_profile(self):
        for profile in ("repaired", "paper"):
            for name, claim in (("one pad", "conformance"), ("keys are zero", "randomness"),
                                ("answers an id twice", "conformance")):
                with self.subTest(f"{profile}: {name}"):
                    self.client(variant("client", name), *self.small, "--profile", profile, *ONLY,
                                "--junit", "junit.xml", code=1)
                    self.assertEqual(self.junit()[0][claim], "failure")

    def test_other_sizes_in_begin_are_explained(self):
        for name, evidence in (
                ("skips the deletion of an absent pair",
                 'lack del "b" "pear" (a pair that was never added)'),
                ("skips a pair that is present", 'lack add "b" "fig" (a pair that is present)')):
            self.write("odd.txt", "add b fig\ncommit\nadd b fig\ndel b pear\n")
            report = self.client(variant("client", name), "--workload", "odd.txt", "--profile",
                                 "paper", *ONLY, code=1)
            self.assertIn(("Begin", "triples", "A2.26"), departures(report))
            self.assertIn(evidence, report["findings"][0]["evidence"])

    def test_a_run_that_can_show_nothing_is_an_error(self):
        for text in ("", "# nothing\n", "get a\n"):
            for only in ("conformance", "leakage"):
                self.assert_fails("a workload with a step", "audit", "--client-command", CLIENT,
                                  "--only", only, "--workload", self.write("idle.txt", text))
        self.assert_fails("requires --client-command or", "audit", *ONLY)


class Errors(Gate):
    def test_the_reports_have_the_seed_and_the_cause(self):
        for cause, arguments in (
                ("step 6 (update 3), the client command ended with status 3",
                 ("--client-command", variant("client", "dies on a deletion"), "--workload",
                  self.write("late.txt", "commit\nsearch z\n" + SMALL.replace("commit\n", "")))),
                ("line 1: unknown step", ("--workload", self.write("bad.txt", "<&\ufffe\x1b a"))),
                ("missing.txt", ("--workload", "missing.txt"))):
            with self.subTest(cause):
                report = self.json("audit", *arguments, "--seed", "7", "--junit", "junit.xml",
                                   code=2)
                outcomes, properties = self.junit()
                self.assertEqual([report["seed"], properties["seed"]], [7, "7"])
                self.assertIn(cause, report["stopped"])
                self.assertIn(cause, properties["stopped"])
                self.assertEqual(outcomes.pop("run"), "error")
                self.assertEqual(set(outcomes.values()), {"skipped"})

    def test_an_output_that_cannot_be_written_is_found_before_the_run(self):
        self.assert_fails("cannot be written", "audit", "--junit", "/proc/junit.xml",
                          "--client-command", "touch started")
        self.assertFalse((self.folder / "started").exists())

    def test_a_command_that_was_left_unquoted_is_named(self):
        self.assert_fails("put that whole command in quotes", "audit", "--client-command", "true",
                          "small.txt")

    def test_a_servers_departure_has_the_phase_of_its_request(self):
        for fault, phase in (("takes 65 tokens", "search"), ("takes a short batch", "update")):
            report = self.server(variant("server", fault), *self.small, "--seed", "1", code=1)
            finding = report["findings"][0]
            self.assertEqual([finding[key] for key in ("phase", "affected", "of", "unit")],
                             [phase, None, None, None])

    def test_mutated_requests_are_claimed_only_if_they_were_sent(self):
        for mutations in (0, 1):
            report = self.server(REFERENCE_SERVER, *self.small, f"--mutations={mutations}")
            self.assertEqual("mutated" in report["claims"][-1]["evidence"], mutations > 0)

    def test_a_released_driver_may_still_end_with_any_status(self):
        self.client(CLIENT + "; exit 3", *self.small, *ONLY)

    def test_a_servers_fault_at_its_end_is_replayed(self):
        command = ("--server-command", REFERENCE_SERVER + "; echo bye")
        self.run_espcks("audit", *command, *self.small, "--shrink", "case", code=2)
        self.assert_fails("wrote more after its last line", "audit", *command, "--replay", "case")

    def test_earlier_findings_are_kept(self):
        command = variant("client", "one pad") + "; echo bye"
        report = self.client(command, *self.small, "--junit", "junit.xml", code=2)
        self.assertIn(("Entries", "val", "A2.13"), departures(report))
        self.assertEqual(self.junit()[0]["conformance"], "failure")
        self.assertIn("seed 9", self.out("audit", "--client-command", command, *self.small,
                                         "--seed", "9", code=2))

    def test_no_output_replaces_an_input_or_a_file_of_another_kind(self):
        self.write("notes.xml", "<notes/>")
        self.write("empty.txt", "")
        os.link(self.folder / "small.txt", self.folder / "link.txt")
        for flag in ("--junit", "--shrink", "--html", "--trace"):
            other = "--html" if flag == "--junit" else "--junit"
            for cause, arguments in (
                    ("exists and is not", (*self.small, flag, "notes.xml")),
                    ("is an input", (*self.small, flag, "link.txt")),
                    ("is an input", ("--workload", "empty.txt", flag, "empty.txt")),
                    ("is a folder", (*self.small, flag, ".")),
                    ("not in any folder", (*self.small, flag, "no/such")),
                    ("is the file of", (*self.small, flag, f"new{flag}", other, f"./new{flag}"))):
                self.assert_fails(cause, "audit", *arguments)
            for path in (flag[2:], flag[2:], "/dev/null", "empty" + flag):
                self.write("empty" + flag, "")
                self.run_espcks("audit", *self.small, "--profile", "paper", flag, path, code=1)
        self.assertEqual((self.folder / "notes.xml").read_text(), "<notes/>")
        self.assertEqual((self.folder / "small.txt").read_text(), SMALL)


class JsonLines(Gate):
    def steps(self, *arguments):
        return [json.loads(line) for line in
                self.out("audit", "--print-workload", *arguments).splitlines()]

    def test_it_means_what_the_text_form_means(self):
        for name in ("reuse-id.txt", "dead-match.txt"):
            self.write("same.jsonl", self.out("audit", "--print-workload", "--workload",
                                              WORKLOADS / name))
            for profile in ("repaired", "paper"):
                text, lines = (self.json("audit", "--workload", file, "--seed", "1", "--profile",
                                         profile, code=(0, 1))
                               for file in (WORKLOADS / name, "same.jsonl"))
                self.assertEqual(text, lines)

    def test_strings_are_taken_byte_for_byte(self):
        words = ["#1", "a b", "caf\u00e9", "cafe\u0301", "x\n", "[" * 65535, "{" * 9]
        steps = [{"step": "add", "id": f"my notes {i}.txt", "words": [word]}
                 for i, word in enumerate(words)] + [{"step": "search", "words": words}]
        steps += [{"step": "search", "words": [word]} for word in words]
        self.write("odd.jsonl", "".join(json.dumps(s, ensure_ascii=False) + "\r\n" for s in steps))
        self.assertEqual(self.steps("--workload", "odd.jsonl"), steps)
        searches = self.json("audit", "--workload", "odd.jsonl")["searches"]
        self.assertEqual([search["answer"] for search in searches[1:]],
                         [[step["id"]] for step in steps[:len(words)]])

    def test_the_built_in_history_can_be_written_and_read(self):
        for profile in ("repaired", "paper"):
            text = self.out("audit", "--print-workload", "--profile", profile)
            self.assertGreater(len(text.splitlines()), 4000)
            self.assertEqual(self.out("audit", "--print-workload", "--workload",
                                      self.write("all.jsonl", text)), text)

    def test_a_bad_line_is_named(self):
        for line, cause in (('{"step":"add","id":"a"}', "at least one word"),
                            ('{"step":"add","id":1,"words":["a"]}', "not a string"),
                            ('{"step":"search","words":"a"}', "not a list"),
                            ('{"step":"search","word":["a"]}', 'unknown field "word"'),
                            ('{"step":"search","id":"a","words":["a"]}', "takes no id"),
                            ('{"step":"search","words":[""]}', "is empty"),
                            ('{"step":"search","words":["a"],"words":["b"]}', "twice"),
                            ('{"step":"update"}', "unknown step"),
                            ('{"step":"commit"', "not one JSON object")):
            self.assert_fails(f"line 2: .*{cause}", "audit", "--workload",
                              self.write("bad.jsonl", '{"step":"commit"}\n' + line))


class Surroundings(Gate):
    def test_a_prompt_on_the_terminal_is_named_at_once(self):
        def take_terminal():
            fcntl.ioctl(0, termios.TIOCSCTTY)

        self.run_espcks("init")
        for number, prompt in enumerate(("read -r x </dev/tty", "stty -echo </dev/tty; cat",
                                         "sh -c 'read -r x </dev/tty'; cat")):
            script = self.write(f"prompt{number}", f"#!/bin/sh\n{prompt}\n")
            script.chmod(0o755)
            for arguments in (("audit", "--client-command", script, "--timeout", "500"),
                              ("add", "small.txt", "--pre", script)):
                controller, terminal = pty.openpty()
                self.addCleanup(os.close, controller)
                self.addCleanup(os.close, terminal)
                self.assert_fails("tried to use the terminal", *arguments, stdin=terminal,
                                  start_new_session=True, preexec_fn=take_terminal)

    def test_the_caller_may_ignore_sigchld(self):
        ignoring = {"preexec_fn": lambda: signal.signal(signal.SIGCHLD, signal.SIG_IGN)}
        self.run_espcks("init")
        self.run_espcks("add", "small.txt", "--pre", "cat", **ignoring)
        self.assertEqual(self.search("commit"), ["small.txt"])
        self.assert_fails("ended with status 3", "audit", "--client-command", "exit 3",
                          *self.small, **ignoring)
