import os
import pty
import shutil

from harness import ENVIRONMENT, Case


class Repaired(Case):
    init_options = ()

    def setUp(self):
        super().setUp()
        self.write("docs/zebra.txt", "Quarterly budget for marmalade\n")
        self.write("docs/sub/yak.txt", "The budget of the Café Smith-Jones\n")
        self.run_espcks("init", *self.init_options)
        self.run_espcks("add", "./docs/")

    def test_search_and_get_need_no_originals(self):
        shutil.rmtree(self.folder / "docs")
        self.assertEqual(self.search("BUDGET"), ["docs/sub/yak.txt", "docs/zebra.txt"])
        self.assertEqual(self.search("cafe", "jones", "cafe"), ["docs/sub/yak.txt"])
        self.assertEqual(self.search("cafe", "marmalade"), [])
        self.assertEqual(self.json("search", "Marmalade"),
                         {"query": ["marmalade"], "matches": ["docs/zebra.txt"]})
        self.assertEqual(self.out("get", "./docs/zebra.txt"), "Quarterly budget for marmalade\n")

    def test_edit_and_remove(self):
        self.write("docs/zebra.txt", "Quarterly report")
        self.assertIn("0 added, 1 replaced, 1 unchanged", self.out("add", "docs"))
        self.assertEqual(self.search("quarterly", "budget"), [])
        self.assertEqual(self.search("quarterly", "report"), ["docs/zebra.txt"])
        self.run_espcks("remove", "docs/zebra.txt", "docs/never.txt", code=1)
        self.assertEqual(self.out("get", "docs/zebra.txt", code=1), "")
        self.assertEqual(self.out("remove", "docs/"), "1 removed\n")
        self.assertEqual(self.json("status")["documents"], 0)

    def test_unchanged_files_send_nothing(self):
        before = self.json("status")
        self.run_espcks("add", "docs", "docs/zebra.txt")
        self.assertEqual(self.json("status"), before)

    def test_server_holds_no_plaintext_and_no_key(self):
        stored = b"".join(p.read_bytes() for p in (self.folder / ".espcks/server").iterdir())
        for secret in (b"budget", b"marmalade", b"zebra", b"Quarterly"):
            self.assertNotIn(secret, stored)
        keys = (self.folder / ".espcks/scheme.key").read_bytes()[-256:-32]
        for start in range(0, len(keys), 32):
            self.assertNotIn(keys[start:start + 32], stored)

    def test_only_the_owner_can_read_the_files(self):
        self.assertEqual((self.folder / ".espcks").stat().st_mode & 0o777, 0o700)
        modes = {p.stat().st_mode & 0o777 for p in self.folder.glob(".espcks/**/*") if p.is_file()}
        self.assertEqual(modes, {0o600})


class Paper(Repaired):
    init_options = ("--profile", "paper", "--capacity", "100")

    def test_a_full_filter_refuses_and_loses_nothing(self):
        self.write("big.txt", " ".join(f"w{n}" for n in range(100)))
        self.assert_fails("capacity is 100", "add", "big.txt")
        self.assertEqual(self.out("remove", "docs/zebra.txt"), "1 removed\n")
        self.assertEqual(self.search("budget"), ["docs/sub/yak.txt"])


class CommandLine(Case):
    def test_init_warns_of_the_paper_profile_and_never_overwrites(self):
        self.assertIn("unsafe", self.run_espcks("init", "--profile", "paper").stderr)
        keys = (self.folder / ".espcks/scheme.key").read_bytes()
        self.assert_fails("already a vault", "init")
        self.assertEqual((self.folder / ".espcks/scheme.key").read_bytes(), keys)

    def test_the_flag_beats_the_variable(self):
        environment = {**ENVIRONMENT, "ESPCKS_VAULT": "from-variable"}
        self.run_espcks("init", env=environment)
        self.run_espcks("--vault", "from-flag", "init", env=environment)
        self.assertEqual(sorted(os.listdir(self.folder)), ["from-flag", "from-variable"])

    def test_mistakes_name_their_cause(self):
        self.assert_fails("espcks init", "search", "word")
        self.assert_fails("unknown command serch", "serch", "word")
        self.assert_fails("unknown flag -x.txt.*put --", "get", "-x.txt")
        self.assert_fails("odxt", "init", "--profile", "odxt")
        self.assert_fails("--capacity is for", "init", "--capacity", "5")
        self.run_espcks("init")
        self.assert_fails("no usable word", "search", "?!")
        self.assert_fails("limit is 64", "search", *(f"w{n}" for n in range(65)))
        self.assert_fails("missing.txt.*No such file", "add", "missing.txt")

    def test_progress_goes_to_a_terminal_only(self):
        self.run_espcks("init")
        for name in "ab":
            self.write(name, " ".join(f"{name}{n}" for n in range(60000)))
        self.assertEqual(self.run_espcks("add", "a", "--threads", "1").stderr, "")
        screen, terminal = pty.openpty()
        with self.spawn("add", "b", "--threads", "1", stderr=terminal), open(screen, "rb") as shown:
            os.close(terminal)
            self.assertRegex(shown.read1(), rb"\[[#.]{30}\] \d+% ")
            try:
                shown.read()
            except OSError:  # how a terminal says that the program has ended
                pass
