"""Changed fields, and commands that break the driver protocol."""
import json
import os
import signal
import time
from pathlib import Path

import variants
from commands import CLIENT, SERVER, SMALL, Commands, departures, kinds, variant, verdicts
from harness import LONG

REQUESTS = ["Setup", "Begin", "Entries", "Counts", "Cells", "Hello", "Tokens", "Rows", "Probes"]
REPLIES = ["State", "Frequencies", "Positions", "Matches", "Refusal"]


def each_field(names):
    return [(name, number) for name in names
            for number in range(len(variants.fields_of(variants.wire.MESSAGES[name])))]


def is_alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


class Small(Commands):
    def setUp(self):
        super().setUp()
        self.small = ("--workload", self.write("small.txt", SMALL))


class ChangedFields(Small):
    def test_each_field_of_each_request(self):
        self.assertEqual(len(each_field(REQUESTS)), 28)
        for profile in ("repaired", "paper"):
            for name, number in each_field(REQUESTS):
                with self.subTest(f"{profile} {name} {number}"):
                    report = self.client(variant("request", name, number), *self.small,
                                         "--profile", profile, code=1)
                    # The vault id and r are the client's to choose, so the next use shows them.
                    shown_in = {("Setup", 0): "Hello", ("Begin", 3): "Counts"}
                    self.assertIn(shown_in.get((name, number), name),
                                  {message for message, _, _ in departures(report)})

    def test_each_field_of_each_reply(self):
        self.assertEqual(len(each_field(REPLIES)), 23)
        for name, number in each_field(REPLIES):
            is_free_text = name == "Refusal" and number > 0
            with self.subTest(f"{name} {number}"):
                report = self.server(variant("reply", name, number), *self.small, "--mutations=0",
                                     code=0 if is_free_text else 1)
                self.assertEqual({message for message, _, _ in departures(report)},
                                 set() if is_free_text else {name})

    def test_a_finding_has_its_place_and_bytes(self):
        report = self.client(variant("request", "Entries", 2), *self.small, "--trace", "t", code=1)
        found = report["findings"][0]
        self.assertEqual([found[key] for key in ("step", "message", "item", "field", "spec")],
                         [2, "Entries", 8, "val", "A2.13"])
        self.assertEqual(int(found["expected"], 16) ^ int(found["received"], 16), 1)
        self.assertIn(found["received"], (self.folder / "t").read_text())
        text = self.out("audit", "--client-command", variant("request", "Entries", 2), *self.small,
                        code=1)
        self.assertRegex(text, r"step 2 \(update 1\), Entries item 8, val: .*\[A2.13\]\n"
                               r" +expected +[0-9a-f]{34}\n +received +[0-9a-f]{34}\n")

    def test_a_workload_is_enough_for_these_mistakes(self):
        self.write("small.txt", SMALL + "commit\n")
        for name, field in (("answers are cut", "id"), ("keys are short", "msk byte count"),
                            ("s-term is the commonest", "s-term"), ("takes no empty batch", "step"),
                            ("frames are not full", "a frame's item count")):
            with self.subTest(name):
                report = self.client(variant("client", name), *self.small, code=1)
                self.assertIn(field, {field for _, field, _ in departures(report)})
        report = self.client(variant("client", "answers are cut"), *self.small, code=1)
        self.assertNotIn("F3", json.dumps(report))
        for name in ("shuffle has a fixed seed", "nonces are UUIDs"):
            with self.subTest(name):
                self.assertEqual(kinds(self.client(variant("client", name), *self.small, code=1)),
                                 {"not-random"})

    def test_a_lenient_server_fails_a_negative_case(self):
        for name in variants.SERVER_MISTAKES:
            with self.subTest(name):
                report = self.server(variant("server", name), *self.small, "--mutations", "0",
                                     code=1)
                self.assertIn("negative case", report["findings"][0]["evidence"])
                self.assertEqual(verdicts(report)["conformance"], "fails")

    def test_a_rare_mistake_of_a_server_fails_a_mutated_or_an_edge_conversation(self):
        found_by = set()
        for name in variants.RARE_SERVER_MISTAKES:
            with self.subTest(name):
                report = self.server(variant("server", name), *self.small, "--seed", "1",
                                     "--mutations", "100", code=1)
                found_by.add(report["findings"][0]["evidence"].split()[0])
        self.assertEqual(found_by, {"mutated", "edge"})
        report = self.server(variant("server", name), *self.small, "--mutations", "0")
        self.assertEqual(report["findings"], [])

    def test_what_a_server_must_drop_or_replace_is_asked_for(self):
        for name in variants.STATE_SERVER_MISTAKES:
            for profile in ("repaired", "paper") if LONG else ("paper",):
                with self.subTest(f"{profile}: {name}"):
                    report = self.server(variant("server", name), *self.small, "--seed", "1",
                                         "--only", "conformance", "--profile", profile,
                                         "--mutations", "1000" if LONG else "40", code=1)
                    self.assertEqual(verdicts(report)["conformance"], "fails")

    def test_a_server_that_dies_on_a_mutated_frame_gives_exit_2_with_that_frame(self):
        self.assert_fails("in mutated conversation", "audit", *self.small, "--seed", "1",
                          "--server-command", variant("server", "dies on a claimed batch"))


class BrokenCommands(Small):
    def test_each_gives_exit_2_and_names_its_step(self):
        hello = json.dumps({"request": "0100" + "00" * 16})
        for command, cause in (
                ("exit 3", "ended with status 3"),
                ("no-such-program", "ended with status 127"),
                ("kill -9 $$", "ended with status 137"),
                ("sleep 100", "no whole line within 1 second"),
                ("while printf x; do sleep 0.1; done", "no whole line within 1 second"),
                ("yes", 'not a JSON object, starting "y"'),
                (r"printf '\033[2J\n'", r'starting "\\x1b\[2J"'),
                ("cat /dev/zero", "line past the limit"),
                ("yes [ | head -n 99999 | tr -d '\n'", "more than 65536 lists"),
                ("echo {}", 'exactly one of|"reply" is missing'),
                ("""echo '{"request":"0g","reply":"0g"}'""", "not a whole number of hex"),
                ("""echo '{"error":"not today"}'""", "gave up: not today")):
            for role in ("client", "server"):
                with self.subTest(f"{role}: {command}"):
                    self.assert_fails(rf"in step 1 \(setup\), the {role} command .*({cause})",
                                      "audit", f"--{role}-command", command, "--timeout", "1",
                                      *self.small)
        self.assert_fails("more than 200 requests", "audit", "--client-command", f"yes '{hello}'",
                          *self.small)

    def test_a_later_step_is_named_too(self):
        for command, cause in (
                (f"sed -u 9q | {CLIENT}", r"in step 3 \(search 1\), the client command ended"),
                (f"{CLIENT} | sed -u s/answer/reply/", r'step 3 .*"answer" is missing'),
                (f"{CLIENT}; echo bye", r"after step 6 .* wrote more"),
                (f"{CLIENT}; sleep 100", r"after step 6 .* did not end")):
            with self.subTest(command):
                self.assert_fails(cause, "audit", "--client-command", command, "--timeout", "3",
                                  *self.small)
        self.assert_fails(r"in step 2 \(update 1\), the server command ended", "audit",
                          "--server-command", f"sed -u 3q | {SERVER}", *self.small)

    def test_no_child_is_left(self):
        children = "sleep 100 & echo $! >>pids; setsid sleep 100 & echo $! >>pids; "
        for ending, kills_audit in (("exit", False), ("wait", False), (CLIENT, False),
                                    ("wait", True)):
            pids = self.write("pids", "")
            with self.subTest(ending), self.spawn("audit", "--client-command", children + ending,
                                                  "--timeout", "3", *self.small) as audit:
                while kills_audit and len(pids.read_text().split()) < 2:
                    time.sleep(0.01)
                if kills_audit:
                    os.kill(audit.pid, signal.SIGKILL)
                audit.communicate(timeout=60)  # the children share its stderr
                self.assertGreaterEqual(len(pids.read_text().split()), 2)
                # A killed audit cannot wait for them, and they close stderr just before they end.
                deadline = time.monotonic() + (10 if kills_audit else 0)
                while left := list(filter(is_alive, pids.read_text().split())):
                    self.assertLess(time.monotonic(), deadline, left)

    def test_flags_that_cannot_apply_are_refused(self):
        self.assert_fails("paper or repaired", "audit", "--client-command", CLIENT,
                          "--profile", "odxt")
        self.assert_fails("excludes", "audit", "--server-command", SERVER, "--compare")
        self.assert_fails("is empty", "audit", "--client-command", " ")
