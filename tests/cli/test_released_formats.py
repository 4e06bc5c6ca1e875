"""What a release stored must open in every later one. Never regenerate these fixtures."""
import shutil

from commands import CLIENT, SERVER, python, variant
from harness import ROOT, Case

FIXTURES = ROOT / "tests/fixtures/version-1"


class Version1(Case):
    def test_vaults(self):
        for profile in ("repaired", "paper"):
            shutil.unpack_archive(FIXTURES / f"{profile}-vault.tar.xz", self.folder / profile)
            vault = ("--vault", profile)
            self.assertEqual(self.search(*vault, "cafe", "北京"), ["kept.txt"])
            self.assertEqual(self.out(*vault, "get", "edited.txt"), "second draft\n")
            self.assertEqual(self.search(*vault, "first", "draft"), [])
            self.run_espcks(*vault, "get", "removed.txt", code=1)
            self.run_espcks(*vault, "remove", "edited.txt")  # finishes the pending batch first
            self.assertEqual(self.search(*vault, "draft"), ["pending.txt"])
            self.write("kept.txt", "ёлка")
            self.assertIn("pending.txt: kept",
                          self.run_espcks(*vault, "add", "--prune", ".").stderr)
            self.assertIn("2 documents", self.out(*vault, "rebuild"))
            self.assertEqual(self.names(*vault), ["kept.txt", "pending.txt"])
            self.assertEqual(self.search(*vault, "ёлка"), ["kept.txt"])
            self.assertEqual(self.search(*vault, "елка"), [])  # still version 1 of the rule

    def test_trace(self):
        report = self.json("audit", "--check", FIXTURES / "trace.jsonl",
                           "--workload", FIXTURES / "workload.txt")
        self.assertEqual((report["simulated"], report["searches"][0]["answer"]), (True, ["1"]))

    def test_saved_failures(self):
        for role, right, mistake, name, audit_flag in (
                ("client", CLIENT, "second counter is wrong", "workload", "--workload"),
                ("server", SERVER, "takes any version", "conversation", "--replay")):
            saved = FIXTURES / f"saved-{name}.jsonl"
            for command, code in ((right, 0), (variant(role, mistake), 1)):
                self.out("audit", f"--{role}-command", command, audit_flag, saved, code=code)
                self.out("gate", f"--{role}-command", command, "--replay", saved, code=code)
            self.out("audit", "--workload", FIXTURES / "workload.txt",
                     "--shrink", self.write("may be replaced", saved.read_bytes()))

    def test_requests_to_a_leakage_command(self):
        function = python("../spec/functions/corrected.py")
        self.out("refute", "--seed", "1", "--histories", "6", "--leakage-command",
                 f"tee requests | {function}")
        self.assertEqual((self.folder / "requests").read_text(),
                         (FIXTURES / "leakage-requests.jsonl").read_text())


class Version2(Case):
    """Version 2 of the keyword rule, and the record of sources."""

    def test_vault(self):
        shutil.unpack_archive(ROOT / "tests/fixtures/version-2/vault.tar.xz",
                              self.folder / ".espcks")
        self.assertEqual(self.search("елка", "καφες", "كتاب", "שלום", "北京"), ["notes/words.txt"])
        self.write("notes/words.txt", self.run_espcks("get", "notes/words.txt").stdout)
        # Only the recorded sources tie the id 7 to this folder.
        self.assertEqual(self.names(), ["7", "notes/words.txt"])
        self.assertIn("1 unchanged", self.out("add", "notes", "--prune"))
        self.assertIn("1 document rebuilt", self.out("rebuild"))
        self.assertEqual(self.search("ёлка"), ["notes/words.txt"])
