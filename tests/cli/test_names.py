"""Arguments mean what was typed, and a document goes only when it should."""
import os
import shutil
import unicodedata

from harness import WithVault

MESSAGE = "From \nMessage-ID: <1@example.org>\nSubject: otter\n\n"


class Arguments(WithVault):
    def test_a_name_is_never_syntax(self):
        names = ["[a]", "[a,b]", "[]", "[[a]]", "{}", "%%", "++", "'a'", '"a"', "a=b", "-", "-5",
                 "add", "list", "@a", "a\\x41", "aA", "a", "b"]
        dashed = ["--", "-b", "--json", "-0"]
        for name in names + dashed:
            self.write(name, "otter " + name)
        self.run_espcks("add", *names, "--", *dashed)
        for left, name in enumerate(names + dashed):
            typed = ("--", name) if name in dashed else (name,)
            self.assertEqual(self.out("get", *typed), "otter " + name)
            self.assertEqual(self.out("remove", *typed), "1 removed\n")
            self.assertEqual(len(self.names()), len(names + dashed) - left - 1)

    def test_nor_is_a_word_or_a_value(self):
        self.add("a", "007 otter")
        for query in (["-007"], ["[otter]", "++", "{}"], ["otter", "--", "-otter"]):
            self.assertEqual(self.search(*query), ["a"])
        self.run_espcks("--vault=[v]", "init", "--profile=paper", "--capacity", "010")
        self.assertEqual(self.json("--vault", "[v]", "status")["capacity"], 10)
        self.assertEqual(self.json("audit", "a", "--seed", "0099")["seed"], 99)
        for number in ("-1", "1e3", "true", "", str(2**64)):
            self.assert_fails("--seed.*not a whole number", "audit", "a", "--seed", number)
        self.assert_fails("unknown flag -hello", "search", "otter", "-hello")
        self.assert_fails("unexpected argument b;", "get", "a", "b")

    def test_operators_get_a_warning(self):
        self.add("a", "budget draft or budg subject")
        for query in ("budget -draft", "budget OR draft", "budg*", "subject:budget", "budget|draft",
                      '"budget draft"', "+budget", "(budget)"):
            result = self.run_espcks("search", query)
            self.assertEqual(result.stdout, b"a\n")
            self.assertRegex(result.stderr, "no operators.* all of: budg")
        for query in ("budget or draft", "budget-draft", "9:00", "http://example.org", "draft?"):
            self.assertEqual(self.run_espcks("search", query, code=(0, 1)).stderr, "")

    def test_a_lost_symbol_gets_a_warning_and_punctuation_does_not(self):
        for query in ("C++", "C#", "500 €", "$5", "5%", "AT&T", "@al", "§ 12", "20°", "a=b", "ok👍"):
            self.assertRegex(self.run_espcks("search", query, code=1).stderr, "symbols.* all of: ")
        for query in ("it's", "it’s", "it´s", "a_b", "a/b", "me@example.org", "¿qué?", "«a», b…",
                      "a — b", "3.14", "北京。", "⼈"):
            self.assertEqual(self.run_espcks("search", query, code=1).stderr, "", query)
        self.write("log", "a OR b\nc++\nc#\n")
        self.write("d/a", "a b c")
        warnings = self.run_espcks("audit", "d", "--queries", "log").stderr
        self.assertEqual((warnings.count("no operators"), warnings.count("symbols")), (1, 1))

    def test_a_name_is_typed_with_its_accents_either_way(self):
        forms = [unicodedata.normalize(form, "é한") for form in ("NFC", "NFD")]
        paths = [f"{a}/{b}/{c}" for a in forms for b in forms for c in forms]
        for number, path in enumerate(paths):
            self.write(path, path)
            self.run_espcks("add", path)
            for typed in (paths[0], "./" + paths[-1]):
                self.assertEqual(self.out("get", typed), path)
            typed = paths[-1 - number]
            self.assertEqual(self.out("remove", typed[:typed.rindex("/")] if number % 2 else typed),
                             "1 removed\n")
        for form in forms:
            self.run_espcks("add", *forms, "--exclude", f"{form}/{form}*")
            self.assertEqual(self.names(), [])
        self.run_espcks("add", *forms)
        self.assertEqual([self.out("get", path) for path in paths], paths)
        self.assertEqual(self.out("remove", forms[1]), "4 removed\n")


class Folders(WithVault):
    def test_a_namesake_does_not_replace_the_only_copy(self):
        for number, (typed, deleted) in enumerate((("d/s/a", "d/s/a"), ("d/s/a", "d"), (".", "d"),
                                                   ("d", "d/s"))):
            old, new = f"old{number}", f"new{number}"
            self.write(f"{old}/d/s/a", "otter")
            self.within(old, "add", typed)
            (os.remove if typed == deleted else shutil.rmtree)(self.folder / old / deleted)
            self.write(f"{new}/d/s/a", "heron")
            self.assertRegex(self.within(new, "add", typed, "--prune", code=2).stderr,
                             f"belongs to /.*/{old}/d/s/a, .*only copy, .* is /.*/{new}/d/s/a")
            self.assertEqual(self.out("get", "d/s/a"), "otter")
            self.write(f"{new}/d/s/a", "otter")
            self.assertIn(b"1 unchanged", self.within(new, "add", typed).stdout)
            self.run_espcks("remove", "d/s/a")

    def test_nor_does_it_take_a_deleted_mailbox_for_its_own(self):
        self.write("old/Inbox", MESSAGE * 3)
        self.within("old", "add", "Inbox")
        os.remove(self.folder / "old/Inbox")
        for content in ("", MESSAGE, MESSAGE * 2):
            self.write("new/Inbox", content)
            self.within("new", "add", "Inbox")
            self.assertIn("Inbox#3", self.search("otter"))

    def test_a_namesake_is_refused_even_after_a_rebuild(self):
        for name, text in (("work/notes", "otter"), ("work/Inbox", MESSAGE * 3),
                           ("home/notes", "heron"), ("home/Inbox", MESSAGE * 2), ("home/own", "x")):
            self.write(name, text)
        self.within("work", "add", ".")
        self.run_espcks("rebuild")
        errors = self.within("home", "add", ".", "--prune", code=2).stderr
        self.assertRegex(errors, "belongs to /.*/work/notes, and this is /.*/home/notes; add it by")
        self.assertEqual(self.names(), ["Inbox#1", "Inbox#2", "Inbox#3", "notes", "own"])
        self.write("home/Inbox", MESSAGE)
        self.within("home", "add", "Inbox")
        self.assertEqual(self.within("home", "remove", ".").stdout, b"2 removed\n")
        self.assertEqual(self.search("otter"), ["Inbox#1", "Inbox#2", "Inbox#3", "notes"])
        self.run_espcks("remove", "notes")
        self.within("home", "add", "notes")

    def test_a_moved_folder_still_updates(self):
        for name in "abcd":
            self.write(f"old/{name}", name)
        self.write("old/Inbox", MESSAGE * 3)
        self.within("old", "add", ".")
        os.rename(self.folder / "old", self.folder / "new")
        self.write("new/a", "edited")
        self.write("new/Inbox", MESSAGE * 2)
        os.remove(self.folder / "new/b")
        self.assertIn(b"1 replaced", self.within("new", "add", ".").stdout)
        self.within("new", "add", ".", "--prune")
        self.assertEqual(self.names(), ["Inbox#1", "Inbox#2", "a", "c", "d"])

    def test_a_folder_that_is_away_is_not_pruned_from_another(self):
        for name in ("drive/licence", "drive/notes", "drive/plan", "drive/x", "home/licence"):
            self.write(name, "the same")
        self.within("drive", "add", ".")
        shutil.rmtree(self.folder / "drive")
        self.within("home", "add", ".", "--prune")
        self.assertEqual(self.names(), ["licence", "notes", "plan", "x"])

    def test_remove_takes_a_folder_whole_and_no_more(self):
        for name in ("a/d/one", "b/d/two", "b/d/issue#12", "b/e/x", "far"):
            self.write(name, "otter")
        self.write("b/d/r.jsonl", '{"id": "d", "text": "a"}\n{"id": 2, "text": "a"}\n')
        self.within("a", "add", "d")
        self.within("b/e", "add", "../e", "../../far")
        self.within("b", "add", "d")
        self.within("b", "remove", "d/issue", code=1)
        self.within("b/e", "remove", "..")
        self.assertEqual(self.within("b", "remove", "d/").stdout, b"4 removed\n")
        self.assertEqual(self.names(), ["../../far", "d/one"])

    def test_a_damaged_mailbox_keeps_its_messages(self):
        self.add("Inbox", MESSAGE * 2)
        self.add("Inbox", "junk\n" + MESSAGE * 2)
        self.add("a.mbox", "junk\n" + MESSAGE)
        self.assertEqual(self.search("otter"), ["Inbox", "Inbox#1", "Inbox#2", "a.mbox#2"])

    def test_one_file_under_two_names(self):
        self.add("d/a", "otter")
        self.assertIn("also in the vault as d/a", self.within("d", "add", "a").stderr)
        self.assertEqual(self.run_espcks("add", "d").stderr, "")

    def test_prune_takes_only_what_has_gone(self):
        for name in ("d/gone", "d/sub/gone", "d/binary", "d/huge", "d/excluded", "d2/a", "far/a"):
            self.write(name, "otter")
        self.write("d/records.jsonl", '{"id": 1, "text": "a"}\n{"id": 2, "text": "a"}\n')
        os.symlink("../far", self.folder / "d/link")
        self.run_espcks("add", "d", "d2")
        for folder in ("d/sub", "d2", "far"):
            shutil.rmtree(self.folder / folder)
        os.remove(self.folder / "d/gone")
        self.write("d/binary", bytes(range(32)))
        os.truncate(self.folder / "d/huge", 1 << 36)
        self.write("d/records.jsonl", '{"id": 2, "text": "a"}\n')
        self.run_espcks("add", "d", code=2)
        self.assertEqual(len(self.names()), 9)
        self.assert_fails("removed 2 documents", "add", "d", "d2", "--prune", "--exclude", "exc*")
        self.assertEqual(self.names(),
                         ["1", "2", "d/binary", "d/excluded", "d/huge", "d/link/a", "d2/a"])

    def test_exclusions(self):
        names = ["d/.git/config", "d/.hidden", "d/CVS/receipt", "d/a.log", "d/build/x",
                 "d/e/build/y"]
        for name in names:
            self.write(name, "otter")
        for pattern, left in (("*.log", "1245"), ("build/", "123"), ("e/build", "1234"),
                              ("./d/build/*", "1235"), ("**/*.{log,z}", "1245"), (".*", "2345"),
                              ("d/**/a.log", "1245"), (f"{self.folder}/d/e", "1234")):
            self.run_espcks("add", "d/.", "--exclude", pattern)
            self.assertEqual(self.names(), [names[int(n)] for n in left], pattern)
            self.run_espcks("remove", "d")
        self.run_espcks("add", "d/.git")
        self.assertEqual(self.json("list"), {"documents": [names[0]]})
        self.assertEqual(self.out("list", "-0"), names[0] + "\0")
