"""A wrong guess about a file is harmless: what it displaces can be read, and the vault says so."""
import os
import random
import re
import shlex
import shutil
from collections import Counter, defaultdict
from pathlib import Path

from harness import LONG, WithVault
from test_moves import Moves, mailbox
from test_records import records


class EarlierVersions(WithVault):
    def test_they_count_back_from_the_current_one_and_last_until_a_rebuild(self):
        for text in ("otter", "heron", "heron", "vole"):
            self.add("a", text)
        self.add("b", "stoat")
        self.assertEqual([self.out("get", "--previous", n, "a") for n in "12"], ["heron", "otter"])
        self.assertIn("a has 2 earlier versions",
                      self.run_espcks("get", "--previous", "3", "a", code=1).stderr)
        self.assertEqual(self.names("--removed"), [])
        self.run_espcks("remove", "a")
        self.assertIn("--previous 1", self.run_espcks("get", "a", code=1).stderr)
        self.assertEqual(self.out("get", "--previous", "1", "./a"), "vole")
        self.assertEqual(self.json("list", "--removed"), {"documents": ["a"]})
        self.assertIn("dropped 3 versions", self.run_espcks("rebuild").stderr)
        self.assertEqual(self.names("--removed"), [])
        self.run_espcks("get", "--previous", "1", "a", code=1)
        self.assert_fails("--previous", "get", "--previous", "0", "b")

    def test_the_notice_has_a_command_that_can_be_pasted(self):
        for name in ("-it's a", "a\nb", "a\\x41"):
            self.write(f"old/{name}", "otter")
            self.write(f"new/{name}", "heron")
            self.within("old", "add", "--", name)
            said = self.within("new", "add", "--replace", "--", name).stderr
            command = shlex.split(re.search("To read that back: (.*)", said).group(1))
            self.assertEqual(self.out(*command[1:], cwd="/"), "otter")


class Guesses(Moves):
    def test_a_folder_that_is_still_there_has_not_moved(self):
        for number, stayed in enumerate((["k1"], ["k1", "k2"])):
            old, new = f"jan{number}", f"feb{number}"
            common = {"LICENSE": "mit", "README": "hi"}
            self.write_all(old, {**common, "report": "january", **dict.fromkeys(stayed, "kept")})
            self.within(old, "add", ".")
            for name in (*common, "report"):
                os.remove(self.folder / old / name)
            self.write_all(new, {**common, "report": "february"})
            self.within(new, "add", ".", code=2)
            self.assertEqual(self.out("get", "report"), "january")
            self.run_espcks("remove", *self.names())

    def test_remove_follows_a_move_and_no_namesake(self):
        self.write_all("jan", {"a": "otter", "b": "vole", "c": "mole"})
        self.within("jan", "add", ".")
        self.rename("jan", "moved")
        self.write_all("feb", dict.fromkeys("abc", "heron"))
        self.within("feb", "remove", ".", code=1)
        self.write("moved/a", "edited")
        result = self.within("moved", "remove", ".")
        self.assertEqual(result.stdout, b"3 removed\n")
        self.assertRegex(result.stderr, "removed what /.*/jan/a had.* get --previous 1 a")

    def test_a_move_is_told_of_when_a_later_command_displaces_a_document(self):
        self.write_all("old", {name: name for name in "abcd"})
        self.within("old", "add", ".")
        self.rename("old", "new")
        self.write("new/a", "edited")
        self.within("new", "add", "b")
        self.assertRegex(self.within("new", "add", "a").stderr, "replaces what /.*/old/a had")
        self.write("new/a", "edited again")
        self.assertEqual(self.within("new", "add", ".").stderr, "")

    def test_a_mailbox_gets_one_notice(self):
        self.write_all(".", {"old/Inbox": mailbox(1, 2, 3), "new/Inbox": mailbox(4, 5, 6)})
        self.within("old", "add", "Inbox")
        said = self.within("new", "add", "Inbox", "--replace").stderr
        self.assertEqual(re.findall("starting with (\\S+)\\. To read", said), ["Inbox#1"])

    def test_prune_frees_no_name_of_a_record_that_it_would_keep(self):
        self.add("d/a.jsonl", '{"key": 1, "text": "otter"}\n', "--id-field", "key")
        self.add("e/z.jsonl", records("2", "otter"))
        os.remove(self.folder / "d/a.jsonl")
        self.write_all(".", {"d/b.jsonl": records("1"), "e/y.jsonl": records("2"),
                             "e/z.jsonl": records("3")})
        self.run_espcks("add", "--prune", "d", "e", "--exclude", "z.jsonl")
        self.assertEqual(self.search("otter"), ["1", "2"])

    def test_flags_go_with_a_file_and_not_with_its_name(self):
        self.write_all("jan", {"x": "january", "y": "kept", "z": "kept"})
        self.within("jan", "add", "--pre", "cat", ".")
        self.rename("jan/x", "mar/x")
        self.write("feb/x", "february")
        self.assertNotIn("--pre", self.within("feb", "add", "x", code=2).stderr)
        self.assertIn("added with --pre cat", self.within("mar", "add", "x").stderr)

    def test_a_flag_counts_even_with_its_default_value(self):
        self.add("r.jsonl", '{"id": 1, "key": "a", "text": "otter"}\n', "--id-field", "key")
        self.assert_fails("--id-field key", "add", "--id-field", "id", "r.jsonl")
        self.add("a.html", "<p title=heron>vole", "--format", "text")
        self.run_espcks("add", "--format", "auto", "a.html")
        self.assertEqual(self.search("heron"), [])


class RandomUse(WithVault):
    """The model knows nothing of the vault's rules. It only sees what `get` returns."""

    PLACES = ("jan", "feb", "mar")
    NAMES = ("LICENSE", "README", "report", "d/a", "d/b")
    COMMANDS = (("add", "."), ("add", "."), ("add", ".", "--prune"), ("add", ".", "--replace"),
                ("add", "d", "--prune"), ("add", "NAME"), ("add", "NAME"), ("remove", "NAME"),
                ("remove", "."), ("remove", "d"))

    def test_every_version_can_be_read_and_none_is_displaced_in_silence(self):
        self.reached = Counter()
        for seed in range(60 if LONG else 6):
            with self.subTest(seed=seed):
                self.use(random.Random(seed))
        print(dict(self.reached))
        for event in ("add displaces", "remove displaces", "own edit", "move", "refusal"):
            self.assertGreater(self.reached[event], 0, event)

    def use(self, chance):
        self.versions = defaultdict(list)  # for each name, every text that it has had
        self.live = {}                     # for each name, its text and the file that it came from
        for _ in range(40):
            for _ in range(chance.randint(0, 2)):
                self.change_files(chance)
            place = self.folder / chance.choice(self.PLACES)
            place.mkdir(exist_ok=True)
            name = chance.choice(self.NAMES)
            self.run_and_check(place, [name if word == "NAME" else word
                                       for word in chance.choice(self.COMMANDS)])
        earlier = {name: texts[:len(texts) - (name in self.live)][::-1]
                   for name, texts in self.versions.items()}
        for name, texts in earlier.items():
            self.assertEqual([self.out("get", "--previous", str(back + 1), name)
                              for back in range(len(texts))], texts)
        self.assertEqual(self.names("--removed"), sorted(set(self.versions) - set(self.live)))
        self.assertIn(f"dropped {sum(map(len, earlier.values()))} version",
                      self.run_espcks("rebuild").stderr)
        shutil.rmtree(self.folder / ".espcks")
        self.run_espcks("init")

    def change_files(self, chance):
        place, other = (self.folder / name for name in chance.sample(self.PLACES, 2))
        name, action = chance.choice(self.NAMES), chance.randrange(6)
        if action == 0:
            # Each folder has the same licence and README, as copies of a template do.
            for each in self.NAMES:
                self.write(place / each, each if each.isupper() else f"t{chance.random()}")
        elif action == 1:
            self.write(place / name, f"t{chance.random()}")
        elif action == 2:
            (place / name).unlink(missing_ok=True)
        elif action == 3:
            shutil.rmtree(place, ignore_errors=True)
        elif place.exists():
            shutil.rmtree(other, ignore_errors=True)
            (os.rename if action == 4 else shutil.copytree)(place, other)

    def run_and_check(self, place, command):
        said = self.within(place, *command, code=(0, 1, 2)).stderr
        self.reached["move"] += "taken to have moved" in said
        self.reached["refusal"] += "belongs to" in said
        now = {name: self.out("get", name) for name in self.names()}
        for name, (text, file) in list(self.live.items()):
            if now.get(name) == text:
                continue
            del self.live[name]
            if file == place / name:
                self.reached["own edit"] += 1
                continue
            self.reached[command[0] + " displaces"] += 1
            self.assertRegex(said, f"(?m) get --previous 1 {name}$", command)
        for name, text in now.items():
            if name not in self.live:
                self.versions[name].append(text)
                self.live[name] = text, place / name
            # A file with the same text may take the document over, and is then its own file.
            was_met = command[0] == "add" and Path(name).is_relative_to(command[1])
            if was_met and (place / name).exists() and f"failed: {name}:" not in said:
                self.live[name] = text, place / name
