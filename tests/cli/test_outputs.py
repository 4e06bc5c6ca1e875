"""What the auditor's commands write: it replaces nothing of value, and misleads no later run."""
import os
import re
import resource
import signal
import time
from xml.etree import ElementTree

from commands import REFERENCE_SERVER
from harness import ROOT, WORKLOADS, Case

TABLE_3 = ("--workload", WORKLOADS / "table3.txt")
GATE = ("gate", "--server-command", REFERENCE_SERVER, "--run", "server/history/one-word")


class Outputs(Case):
    def errors_in(self, name):
        errors = ElementTree.parse(self.folder / name).iter("error")
        return [error.get("message") for error in errors]

    def test_a_trace_replaces_only_an_audits_own(self):
        for _ in range(2):
            self.run_espcks("audit", *TABLE_3, "--trace", "own")
        self.run_espcks("audit", *TABLE_3, "--check", "own")
        # A server writes this header, and so did an audit of an earlier release.
        lines = (self.folder / "own").read_text().splitlines(keepends=True)
        recording = '{"format":"espcks-trace","version":1}\n' + "".join(lines[1:])
        self.write("recording", recording)
        for flag in ("--trace", "--shrink", "--html", "--junit"):
            self.assert_fails("recording exists and is not", "audit", *TABLE_3, flag, "recording")
        self.assertEqual((self.folder / "recording").read_text(), recording)
        # Otherwise the next audit would replace what the server had appended.
        self.run_espcks("init")
        self.assert_fails("not a version 1 trace of this command",
                          "serve", "--listen", "127.0.0.1:0", "--trace", "own")

    def test_no_earlier_junit_report_survives_a_run_that_fails(self):
        audit = ("audit", *TABLE_3)
        for command in (audit, GATE):
            for wrong, cause in ((("--profile", "papr"), "papr"), (("--jsno",), "unknown flag"),
                                 (("--timeout", ""), "--timeout"), (("--only", "leakage"), "only")):
                (self.folder / "r.xml").unlink(missing_ok=True)
                self.run_espcks(*command, "--junit", "r.xml")
                self.run_espcks(*command, *wrong, "--junit=r.xml", code=2)
                self.assertRegex(self.errors_in("r.xml")[0], cause)
        self.assert_fails("not a JUnit report of `espcks audit`", *audit, "--junit", "r.xml")
        self.assertIn("espcks gate", (self.folder / "r.xml").read_text())

    def test_nor_one_that_is_killed(self):
        self.run_espcks("audit", *TABLE_3, "--junit", "r.xml")
        client = ">started; sleep 60"
        with self.spawn("audit", "--junit", "r.xml", "--client-command", client) as run:
            while not (self.folder / "started").exists() and run.poll() is None:
                time.sleep(0.01)
            run.send_signal(signal.SIGKILL)
        self.assertRegex(self.errors_in("r.xml")[0], "ended before")

    def test_a_comparison_skips_the_failures_that_it_is_meant_to_show(self):
        self.run_espcks("audit", "--compare", *TABLE_3, "--junit", "r.xml")
        report = ElementTree.parse(self.folder / "r.xml")
        self.assertEqual(report.findall(".//failure"), [])
        self.assertIn("fails: ", [case.get("message")[:7] for case in report.iter("skipped")])

    def test_reports_follow_the_umask_and_are_no_input(self):
        self.write("d/a", "otter heron")
        self.write("d/b", "otter vole")
        runs = (("audit", "--html", "d/r.html", "--junit", "d/r.xml", "--trace", "d/r.jsonl"),
                ("attack", "--html", "d/s.html", "--csv", "d/s.csv", "--export", "d/s"))
        first, second = ([self.json(*run, "d", "--seed", "1", umask=0o027)["triples"]
                          for run in runs] for _ in range(2))
        self.assertEqual((first, first[1]), (second, 4))
        reports = [path for path in (self.folder / "d").rglob("*.*")]
        self.assertEqual([path.stat().st_mode & 0o777 for path in reports], [0o640] * 8)


def with_files_of_at_most(size):
    return {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))}


class WholeOrNotAtAll(Case):
    def files(self):
        return {path: path.read_bytes() for path in self.folder.rglob("*") if path.is_file()}

    def test_a_failed_write_leaves_the_earlier_files_and_blocks_no_later_run(self):
        failing = (*GATE[:2], REFERENCE_SERVER + "; exit 3", *GATE[3:], "--shrink", "small")
        for command in (("explain", "--html", "e"), ("audit", *TABLE_3, "--html", "a"),
                        ("audit", *TABLE_3, "--trace", "t"), ("attack", *TABLE_3, "--csv", "c"),
                        ("attack", *TABLE_3, "--export", "x"), ("gate", "--export", "g"), failing):
            with self.subTest(command):
                # A limit of 0 would kill TSan, which writes a file before the program starts.
                self.assert_fails("too large", *command, **with_files_of_at_most(1))
                self.run_espcks(*command, "--seed", "1", code=(0, 1))
                earlier = self.files()
                # The first files of the gate's export fit, and a later one does not.
                limit = 100_000 if "g" in command else 100
                self.assert_fails("too large", *command, "--seed", "2",
                                  **with_files_of_at_most(limit))
                self.assertTrue(self.files() == earlier)

    def test_a_killed_run_leaves_the_earlier_trace_and_no_document(self):
        self.write("d/a", "otter heron")
        audit = ("audit", "d", "--seed", "1", "--trace", "d/t")
        triples, earlier = self.json(*audit)["triples"], (self.folder / "d/t").read_bytes()
        with self.spawn(*audit, "--client-command", ">started; sleep 60") as run:
            while not (self.folder / "started").exists() and run.poll() is None:
                time.sleep(0.01)
            run.kill()
        self.assertEqual((self.folder / "d/t").read_bytes(), earlier)
        self.assertEqual(self.json(*audit)["triples"], triples)
        self.run_espcks(*audit, "--client-command", "./nowhere", code=2)
        self.assertEqual((self.folder / "d/t").read_bytes(), earlier)
        self.assertEqual(sorted(os.listdir(self.folder / "d")), ["a", "t"])

    def test_an_exported_file_is_no_input_and_no_other_output(self):
        attack = ("attack", *TABLE_3, "--export", "out")
        self.run_espcks(*attack)
        self.write("out/truth.json", "w1\n")
        self.assert_fails("truth.json is an input too", *attack, "--vocabulary", "out/truth.json")
        os.remove(self.folder / "out/truth.json")
        self.assert_fails("is the file of --csv too", *attack, "--csv", "./out/../out/truth.json")
        with (self.folder / "r.csv").open("w") as stdout:
            self.assert_fails("standard output", *attack, "--csv", "r.csv", stdout=stdout)

    def test_a_link_a_mode_and_a_device_are_kept(self):
        os.symlink("page", self.folder / "link")
        for _ in range(2):
            self.run_espcks("explain", "--html", "link")
            self.assertTrue((self.folder / "link").is_symlink())
            mode = (self.folder / "page").stat().st_mode & 0o777
            (self.folder / "page").chmod(0o604)
        self.assertEqual(mode, 0o604)
        self.assertIn("<html", self.out("explain", "--html", "/dev/stdout"))

    def test_a_closed_stdout_is_an_error(self):
        self.run_espcks("init")
        for command in (("audit", *TABLE_3, "--json"), ("explain",), GATE, ("status",), ("--help",),
                        ("audit", *TABLE_3, "--trace", "t")):
            self.assert_fails("standard output", *command, preexec_fn=lambda: os.close(1))

    def test_each_junit_case_of_an_audit_has_a_time_and_a_body_of_its_own(self):
        self.run_espcks("audit", *TABLE_3, "--profile", "paper", "--leakage", "paper",
                        "--junit", "r.xml", code=1)
        cases = list(ElementTree.parse(self.folder / "r.xml").iter("testcase"))
        self.assertTrue(all(float(case.get("time")) >= 0 for case in cases))
        bodies = {case.get("name"): case.findtext("failure") for case in cases}
        self.assertRegex(bodies["pair privacy"], "^pair-result, [^\n]*\n$")
        self.assertRegex(bodies["L_Update"], "^filter-bits")
        self.assertNotIn("pair-result", bodies["L_Update"])
        for wrong in ("--jsno", "--workload=nowhere"):
            self.run_espcks("audit", wrong, "--junit", "r.xml", code=2)
            error = ElementTree.parse(self.folder / "r.xml").find(".//error")
            self.assertEqual(error.text.strip(), error.get("message"))


class EmptyValues(Case):
    def test_no_flag_of_any_command_takes_one(self):
        manual = (ROOT / "src/cli/espcks.1").read_text().replace("\\-", "-")
        tried = set()
        for command in ("explain", "audit", "refute", "attack", "gate", "add", "serve", "status"):
            for flag in sorted(set(re.findall(r"--[a-z-]+", manual)) - {"--help", "--version"}):
                said = self.run_espcks(command, flag, "", "--no-such-flag=", code=2).stderr
                if f"unknown flag {flag}" in said or flag in tried:
                    continue
                tried.add(flag)
                # From version 2.6, CLI11 checks the combination of flags before their values.
                causes = [f"{flag}: ", "PATH: the value is empty", "unexpected argument",
                          f"{flag} requires ", f"PATH excludes {flag}"]
                self.assert_fails("|".join(causes), command, flag, "")
        self.assertLessEqual({"--check", "--vault", "--pre", "--queries", "--server"}, tried)
        for arguments in (("audit", ""), ("add", "a", ""), ("remove", ""), ("grant", "user", ""),
                          ("audit", "--workload=")):
            self.assert_fails("the value is empty", *arguments)
        self.assert_fails("--junit is followed by the flag --json", "audit", "--junit", "--json")
