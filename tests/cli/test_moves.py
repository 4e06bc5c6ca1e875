"""A name passes to another file only on evidence of a move."""
import os
import shutil

from harness import WithVault
from test_records import records


def mailbox(*subjects):
    return "".join(f"From a\nMessage-ID: <{subject}@example.org>\nSubject: {subject}\n\nhello\n\n"
                   for subject in subjects)


class Moves(WithVault):
    def write_all(self, folder, files):
        for name, text in files.items():
            self.write(f"{folder}/{name}", text)

    def rename(self, old, new):
        os.renames(self.folder / old, self.folder / new)

    def link(self, name, target):
        (self.folder / name).unlink(missing_ok=True)
        (self.folder / name).symlink_to(target)


class Namesakes(Moves):
    def test_a_folder_that_has_gone_is_no_evidence_and_nor_is_what_all_folders_have(self):
        for number, common in enumerate(({}, {"licence": "free"}, dict.fromkeys("abc", ""))):
            old, new = f"jan{number}", f"feb{number}"
            self.write_all(old, {"scan": "otter", **common})
            self.within(old, "add", ".")
            shutil.rmtree(self.folder / old)
            self.write_all(new, {"scan": "heron", **common})
            self.assertRegex(self.within(new, "add", ".", "--prune", code=2).stderr,
                             f"/{old}/scan, .*only copy, .*/{new}/scan; .*--replace")
            self.assertEqual(self.out("get", "scan"), "otter")
            self.assertRegex(self.within(new, "add", ".", "--replace").stderr,
                             f"replaces what /.*/{old}/scan")
            self.assertEqual(self.out("get", "scan"), "heron")
            self.within(new, "remove", ".")

    def test_a_mailbox_keeps_its_messages(self):
        self.write("old/Inbox", mailbox("otter", "vole", "mole"))
        self.within("old", "add", "Inbox")
        shutil.rmtree(self.folder / "old")
        for content, code in (("", 0), (mailbox("heron"), 0), (mailbox("otter", "heron"), 2)):
            self.write("new/Inbox", content)
            self.within("new", "add", "Inbox", "--prune", code=code)
            self.assertEqual(self.search("vole") + self.search("mole"), ["Inbox#2", "Inbox#3"])
        self.within("new", "add", "Inbox", "--replace")
        self.assertEqual(self.names(), ["Inbox#1", "Inbox#2"])

    def test_a_link_that_points_elsewhere(self):
        self.write_all("2023", {"report": "otter", "notes": "vole", "Inbox": mailbox(1, 2, 3),
                                "r.jsonl": records("12", "mole")})
        self.write_all("2024", {"report": "heron", "Inbox": "", "r.jsonl": records("3")})
        self.link("current", "2023")
        self.link("latest", "2023/report")
        self.run_espcks("add", "current", "latest")
        before = set(self.names())
        self.link("current", "2024")
        self.link("latest", "2024/report")
        for _ in ("while the old folder is there", "and after it has gone"):
            said = self.run_espcks("add", "current", "latest", "--prune", code=2).stderr
            self.assertRegex(said, "(?s)2023/report.*2024/report.*name latest.*kept 8 documents")
            self.assertLessEqual(before, set(self.names()))
            self.assertEqual(self.search("otter"), ["current/report", "latest"])
            shutil.rmtree(self.folder / "2023", ignore_errors=True)

    def test_a_folder_that_moved_does_not_vouch_for_its_neighbour(self):
        notes = {f"notes/{n}": f"note {n}" for n in range(9)}
        self.write_all("old", notes | {f"scans/{n}": "otter" for n in range(3)})
        self.within("old", "add", ".")
        shutil.rmtree(self.folder / "old")
        self.write_all("new", notes | {"notes/0": "edited", "scans/0": "heron"})
        self.within("new", "add", ".", "--prune", code=2)
        self.assertEqual((self.search("edited"), len(self.search("otter"))), (["notes/0"], 3))

    def test_one_edited_file_is_no_move(self):
        self.write("home/notes/a", "otter")
        self.within("home", "add", "notes")
        self.rename("home/notes", "drive/notes")
        self.write("drive/notes/a", "edited")
        self.within("drive", "add", "notes", code=2)
        self.assertEqual(self.search("otter"), ["notes/a"])


class RealMoves(Moves):
    FILES = {name: f"otter {name}" for name in ("a", "b", "c", "d", "e", "sub/f", "old/g")}

    def test_files_are_added_one_by_one_in_any_order(self):
        for number, first in enumerate((["a"], [*"bcdea", "sub/f"], ["sub/f", "a"])):
            old, new = f"old{number}", f"new{number}"
            self.write_all(f"{old}/d", self.FILES)
            self.within(old, "add", "d")
            self.rename(old, new)
            self.write(f"{new}/d/a", "edited")
            shutil.rmtree(self.folder / new / "d/old")
            for name in first:
                self.within(new, "add", f"d/{name}")
            self.assertEqual(self.search("edited"), ["d/a"])
            self.assertIn("removed 1 document", self.within(new, "add", "d", "--prune").stderr)
            self.assertEqual(self.within(new, "remove", "d").stdout, b"6 removed\n")

    def test_the_old_folder_may_stay_or_become_a_link(self):
        for number, leave in enumerate((os.mkdir, lambda path: os.symlink(f"new{number}", path))):
            old, new = f"old{number}", f"new{number}"
            self.write_all(old, self.FILES)
            self.within(old, "add", ".")
            self.rename(old, new)
            leave(self.folder / old)
            self.write(f"{new}/a", "edited")
            self.assertIn(b"1 replaced, 6 unchanged", self.within(new, "add", ".").stdout)
            self.within(new, "remove", ".")

    def test_a_link_follows_its_folder(self):
        self.write_all("v1", self.FILES)
        self.link("current", "v1")
        self.run_espcks("add", "current")
        shutil.copytree(self.folder / "v1", self.folder / "v2")
        self.write("v2/a", "edited")
        os.remove(self.folder / "v2/b")
        self.link("current", "v2")
        self.assertRegex(self.run_espcks("add", "current", "--prune").stderr,
                         "(?s)/v1 is taken to have moved to /.*/v2, with 2 .*removed 1 ")
        self.assertEqual(self.search("edited"), ["current/a"])

    def test_a_mailbox_that_has_lost_its_first_message(self):
        self.write("old/Inbox", mailbox("otter", "vole", "mole", "stoat"))
        self.within("old", "add", "Inbox")
        self.rename("old", "new")
        self.write("new/Inbox", mailbox("vole", "mole", "stoat"))
        self.within("new", "add", "Inbox")
        self.assertEqual((len(self.names()), self.search("stoat")), (3, ["Inbox#3"]))

    def test_a_mailbox_that_has_gained_a_first_message(self):
        self.write("old/Inbox", mailbox("otter", "vole", "mole"))
        self.within("old", "add", "Inbox")
        self.rename("old", "new")
        self.write("new/Inbox", mailbox("stoat", "otter", "vole", "mole"))
        self.within("new", "add", "Inbox")
        self.assertEqual(self.search("mole"), ["Inbox#4"])

    def test_a_file_of_records_that_was_renamed(self):
        self.add("march.jsonl", records("123"))
        os.remove(self.folder / "march.jsonl")
        self.add("april.jsonl", records("1", "edited") + records("23"))
        self.assertEqual(self.search("edited"), ["1"])
