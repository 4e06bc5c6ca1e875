"""Files whose ids name their documents: none loses a line in silence, or leaves an old one."""
import os

from harness import WithVault
from test_names import MESSAGE


def records(ids, text="x"):
    return "".join(f'{{"id": {n}, "text": "{text}"}}\n' for n in ids)


class Records(WithVault):
    def test_a_second_export_replaces_records_only_if_it_is_told_to(self):
        self.add("tickets.jsonl", records("12", "otter"))
        self.assertEqual(self.add("tickets.jsonl", records("123", "vole")).stderr, "")
        self.assertEqual(self.add("copy.jsonl", records("3", "vole")).stderr, "")
        os.remove(self.folder / "copy.jsonl")
        self.assertRegex(self.add("index.csv", "heron,1,2,3\n", code=2).stderr,
                         "name 1 belongs to /.*/tickets.jsonl, and this is /.*/index.csv")
        self.assertEqual(self.search("vole"), ["1", "2", "3"])
        warnings = self.run_espcks("add", "index.csv", "--replace").stderr
        self.assertRegex(warnings, "index.csv: replaces what /.*/copy.jsonl had")
        self.assertEqual(warnings.count("tickets.jsonl"), 1)
        self.assertEqual(self.search("heron"), ["1", "2", "3"])

    def test_a_file_in_a_folder_is_split_or_kept_whole_and_add_says_which(self):
        for name, text in (("b.jsonl", records("12", "otter")), ("c.ndjson", records("23", "vole")),
                           ("e.jsonl", records("4") + records("4", "heron"))):
            self.write(f"d/{name}", text)
        for _ in range(2):
            warnings = self.run_espcks("add", "d", "--prune").stderr
            self.assertRegex(warnings, "b.jsonl: read as --format jsonl, so its ids name 2 .*\n"
                                       ".*c.ndjson: indexed as one .*\n.*e.jsonl: indexed as one")
            self.assertEqual(self.search("vole") + self.search("heron"),
                             ["d/c.ndjson", "d/e.jsonl"])
        self.assertEqual(self.json("audit", "d", "--query", "vole")["searches"][0]["answer"],
                         ["d/c.ndjson"])
        self.write("d/a.jsonl", records("1", "mole"))
        self.run_espcks("add", "d")
        self.assertEqual(self.search("otter") + self.search("mole"), ["1", "2", "d/a.jsonl"])

    def test_a_deleted_file_keeps_its_ids_until_it_is_pruned(self):
        self.write("d/march.jsonl", records("1", "otter"))
        self.run_espcks("add", "d")
        os.rename(self.folder / "d/march.jsonl", self.folder / "d/april.jsonl")
        self.assertIn("1 unchanged", self.out("add", "d"))
        os.remove(self.folder / "d/april.jsonl")
        self.write("d/may.jsonl", records("1", "heron"))
        self.run_espcks("add", "d")
        self.assertEqual(self.search("otter") + self.search("heron"), ["1", "d/may.jsonl"])
        self.run_espcks("add", "d", "--prune")
        self.assertEqual((self.names(), self.search("heron")), (["1"], ["1"]))

    def test_records_that_move_or_go(self):
        def publish(first, second):
            self.write("d/a.jsonl", records(first, "a"))
            self.write("d/b.jsonl", records(second, "b"))
            self.run_espcks("add", "d", "--prune")
            return " ".join(self.names())

        self.assertEqual(publish("1", "2"), "1 2")
        self.assertEqual(publish("3", "12"), "1 2 3")
        self.assertEqual(publish("13", "2"), "1 2 3")
        self.assertEqual(publish("123", "2"), "2 d/a.jsonl")
        self.assertEqual(publish("", "2"), "2")

    def test_prune_follows_a_file_from_one_form_to_another(self):
        forms = [(records("12"), ["1", "2"]), ("{}\n" + records("12"), ["d/r.jsonl"]),
                 (records("1"), ["1"]), (records("11"), ["d/r.jsonl"]), ("", [])]
        for content, names in forms:
            self.write("d/r.jsonl", content)
            self.run_espcks("add", "d", "--prune")
            self.assertEqual(self.names(), names)
        for content, names in ((MESSAGE * 2, ["Inbox#1", "Inbox#2"]), ("notes", ["Inbox"]),
                               (records("7"), ["7"]), ("notes", ["Inbox"])):
            self.add("Inbox", content, "--prune")
            self.assertEqual(self.names(), names)

    def test_an_index_met_in_its_folder_keeps_only_the_ids_that_it_still_has(self):
        self.add("d/index.csv", "otter,1,2\nvole,3\n")
        self.write("d/index.csv", "otter,1\nheron,2\n")
        self.run_espcks("add", "d")
        self.assertEqual(self.search("otter"), ["1", "2", "d/index.csv"])
        self.within("d", "add", ".", "--prune")
        self.assertEqual(self.names(), ["1", "d/index.csv", "index.csv"])
