"""What a release stored must open in every later one. Never regenerate these fixtures."""
import shutil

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
