"""A flag of `add` that is mistyped or forgotten takes nothing away."""
import os
import shutil
import sqlite3
from contextlib import closing

from harness import WithVault
from test_moves import mailbox

RECORDS = '{"key": "a", "n": 1, "body": "otter"}\n{"key": "b", "n": 2, "body": "heron"}\n'
FIELDS = ("--id-field", "key", "--text-field", "body")


class ReadFlags(WithVault):
    def setUp(self):
        super().setUp()
        self.converter = self.write("convert", "#!/bin/sh\necho converted\n")
        self.converter.chmod(0o755)

    def forget_flags(self):
        """Leaves sources.db as a release without remembered flags wrote it."""
        with closing(sqlite3.connect(self.folder / ".espcks/sources.db")) as database:
            database.execute("DROP TABLE flags")

    def test_forgotten_flags_are_remembered_even_after_a_move(self):
        for number, (name, content, flags, names) in enumerate((
                ("r.jsonl", RECORDS, FIELDS, ["a", "b"]),
                ("r.txt", RECORDS, (*FIELDS, "--format", "jsonl"), ["a", "b"]),
                ("k.jsonl", RECORDS, (*FIELDS[:2], "--keywords-field", "body"), ["a", "b"]),
                ("index.csv", "otter,x,y\n", ("--format", "csv"), ["x", "y"]),
                ("Inbox", mailbox(1, 2), ("--format", "text"), ["d/Inbox"]),
                ("a.txt", "жук".encode("koi8-r"), ("--encoding", "koi8-r"), ["d/a.txt"]))):
            old, new = f"old{number}", f"new{number}"
            self.write(f"{old}/d/{name}", content)
            self.within(old, "add", "d", *flags)
            for place in (old, new, new):
                if not (self.folder / place).exists():
                    os.rename(self.folder / old, self.folder / new)
                result = self.within(place, "add", "d", "--prune")
                self.assertIn(f"0 added, 0 replaced, {len(names)} un".encode(), result.stdout)
                self.assertRegex(result.stderr, "read with --.* as before")
                self.assertEqual(self.names(), names)
            self.within(new, "remove", "d")
            self.assertNotIn("as before", self.within(new, "add", "d").stderr)
            self.within(new, "remove", "d")

    def test_mistyped_flags_are_refused_unless_they_are_meant(self):
        self.write("d/r.jsonl", RECORDS)
        self.run_espcks("add", "d", *FIELDS)
        for flags in (("--id-field", "kye"), ("--id-field", "n"), ("--text-field", "bdoy"),
                      ("--id-field", "n", "--format", "jsonl"), ("--pre", self.converter),
                      ("--format", "mail")):
            self.assert_fails("were read with --id-field key --text-field body; .*--replace",
                              "add", "d", "--prune", *flags)
            self.assertEqual(self.names(), ["a", "b"])
        self.run_espcks("add", "d", "--prune", "--replace", *FIELDS[2:], "--id-field", "n")
        self.run_espcks("add", "d", "--prune")
        self.assertEqual(self.names(), ["1", "2"])

    def test_a_plain_add_does_not_undo_a_converter(self):
        self.add("d/a.rtf", "markup", "--pre", self.converter)
        for flags in ((), ("--pre", self.converter, "--pre-glob", "*.rft")):
            self.assertIn("added with --pre", self.run_espcks("add", "d", "--prune", *flags).stderr)
            self.assertEqual(self.search("converted"), ["d/a.rtf"])
        self.run_espcks("add", "d", "--replace")
        self.assertEqual(self.run_espcks("add", "d").stderr, "")
        self.assertEqual(self.search("markup"), ["d/a.rtf"])

    def test_a_renamed_file_is_not_pruned_without_its_flags(self):
        for name, content, flags, word in (
                ("a.pdf", "%PDF-1.4", ("--pre", self.converter), "converted"),
                ("r.jsonl", RECORDS, FIELDS, "otter")):
            self.add(f"d/old/{name}", content, *flags)
            found = self.search(word)
            os.rename(self.folder / "d/old", self.folder / "d/new")
            self.assertIn("may have been renamed", self.run_espcks("add", "d", "--prune").stderr)
            self.assertLessEqual(set(found), set(self.search(word)))
            self.run_espcks("add", "d", "--prune", *flags)
            self.assertEqual(self.search(word), [name.replace("old", "new") for name in found])
            shutil.rmtree(self.folder / "d/new")
            self.run_espcks("add", "d", "--prune")
            self.assertEqual(self.names(), [])

    def test_a_vault_from_before_flags_were_remembered(self):
        self.add("d/r.jsonl", RECORDS, *FIELDS)
        self.add("e/a.rtf", "markup", "--pre", self.converter)
        self.forget_flags()
        self.assert_fails("give the flags that it was added with", "add", "d", "--prune")
        self.assertEqual(self.search("otter"), ["a"])
        self.assertIn("2 unchanged", self.out("add", "d", *FIELDS))
        self.assertIn("its words have changed and its bytes have not",
                      self.run_espcks("add", "e").stderr)
