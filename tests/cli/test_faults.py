import os
import random
import re
import resource
import shutil
import signal
import sqlite3
import subprocess
import time

from harness import ESPCKS, Case

WORDS = [f"w{n}" for n in range(40)]


class Faults(Case):
    def setUp(self):
        super().setUp()
        self.write("doc", " ".join(WORDS))
        self.write("new", "fresh")
        self.run_espcks("init")
        self.run_espcks("add", "doc")
        self.vault = self.folder / ".espcks"
        self.index = next(self.vault.glob("server/*.db"))

    def files(self):
        return [path for path in self.vault.rglob("*") if path.is_file()]

    def test_a_trace_does_not_replace_a_file_that_cannot_be_read(self):
        self.run_espcks("grant", "server", "cloud")
        user = 65534 if os.getuid() == 0 else None
        program = shutil.copy(ESPCKS, self.folder)
        subprocess.run(["chmod", "-R", "a+rwX", self.folder], check=True)
        (self.folder / "new").chmod(0o222)
        with self.spawn("--vault", "cloud", "serve", "--listen", "127.0.0.1:0", "--trace", "new",
                        executable=program, user=user) as server:
            if server.stdout.readline():
                server.terminate()
            self.assertRegex(server.stderr.read(), b"read new.*denied")
        self.assertEqual((self.folder / "new").stat().st_size, len("fresh"))

    def test_keys_from_another_vault(self):
        self.run_espcks("--vault", "other", "init")
        shutil.copy(self.folder / "other/scheme.key", self.vault)
        for command in (("search", "w1"), ("get", "doc"), ("add", "new"), ("rebuild",)):
            self.assert_fails("another vault", *command)

    def test_each_file_truncated(self):
        self.assertEqual(len(self.files()), 6)
        for path in self.files():
            whole = path.read_bytes()
            for size in (0, len(whole) // 2):
                path.write_bytes(whole[:size])
                if path.name != "sources.db":
                    self.assert_fails(f"{path.name}.*truncated or corrupt", "search", "w1")
                self.assert_fails(f"{path.name}.*truncated or corrupt", "add", "new")
            path.write_bytes(whole)
        self.assertEqual(self.search("w1"), ["doc"])

    def test_a_missing_file_is_named(self):
        for path in (self.index, self.vault / "server/in-service", self.vault / "scheme.key"):
            path.rename(self.folder / "aside")
            self.assert_fails(path.name, "search", "w1")
            (self.folder / "aside").rename(path)

    def test_each_file_in_a_newer_format(self):
        for path in self.files():
            whole = path.read_bytes()
            at = 63 if path.suffix == ".db" else whole.index(b"\n") + 1
            path.write_bytes(whole[:at] + b"\2" + whole[at + 1:])
            self.assert_fails("format version 2.*upgrade", "add", "new")
            path.write_bytes(whole)

    def test_a_changed_byte_never_changes_an_answer(self):
        whole = self.index.read_bytes()
        used = [at for at, byte in enumerate(whole) if byte]
        noticed = 0
        for at in random.Random(1).sample(used, 100):
            self.index.write_bytes(whole[:at] + bytes([whole[at] ^ 4]) + whole[at + 1:])
            result = self.run_espcks("search", *WORDS, code=(0, 2))
            self.assertEqual(result.stdout, b"" if result.returncode else b"doc\n")
            noticed += result.returncode == 2
        self.assertGreater(noticed, 50)

    def test_a_changed_or_missing_body(self):
        for change, cause in (("UPDATE pieces SET record = zeroblob(90)", "corrupt"),
                              ("DELETE FROM pieces", "missing")):
            database = sqlite3.connect(self.index, isolation_level=None)
            database.execute(change)
            database.close()
            self.assertEqual(self.assert_fails(cause, "get", "doc").stdout, b"")

    def test_a_failed_write_loses_nothing_and_resumes(self):
        self.write("large", " ".join(f"x{n}" for n in range(3000)))
        for limit in (1000, 40_000, 500_000):
            def restrict():
                resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))
            self.assert_fails("cannot (write|use).*(too large|full|I/O)", "add", "large",
                              preexec_fn=restrict)
            self.assertEqual((self.search("w1"), self.search("x1")), (["doc"], []))
        self.assertTrue(self.json("status")["interrupted"])
        self.run_espcks("add", "large")
        self.assertEqual(self.search("x1", "x2999"), ["large"])

    def test_a_large_add_that_is_killed_between_batches_resumes(self):
        for n in range(4):
            self.write(f"many/{n}", f"shared only{n} " + " ".join(f"x{i}" for i in range(70_000)))
        with self.spawn("--threads", "2", "add", "many") as process:
            while not list(self.vault.glob("owner/*.pending")):
                self.assertIsNone(process.poll())
                time.sleep(0.01)
            process.kill()
        self.assertIn(self.search("shared"), ([], ["many/0", "many/1"]))
        self.assertIn("2 added, 0 replaced, 2 unchanged", self.out("add", "many"))
        self.assertEqual(self.search("x69999", "only3"), ["many/3"])
        self.assertIn("5 documents", self.out("--threads", "2", "rebuild"))
        self.assertEqual(len(self.search("x1", "shared")), 4)

    def test_a_failed_rebuild_leaves_nothing_behind(self):
        before = set(self.files())
        self.assert_fails("cannot (write|use)", "rebuild", preexec_fn=lambda: resource.setrlimit(
            resource.RLIMIT_FSIZE, (100_000, 100_000)))
        self.assertEqual(set(self.files()), before)
        self.assertEqual(self.search("w1"), ["doc"])

    def test_a_document_that_the_owners_table_has_lost(self):
        database = sqlite3.connect(next(self.vault.glob("owner/*.db")), isolation_level=None)
        database.execute("DELETE FROM documents")
        database.close()
        self.write("doc", "edited")
        self.assert_fails("corrupt; run `espcks rebuild`", "add", "doc")
        self.run_espcks("rebuild")
        self.assertIn("1 replaced", self.out("add", "doc"))

    def test_a_slow_reader_of_the_output_blocks_no_update(self):
        self.write("large", "word " * 100_000)
        self.run_espcks("add", "large")
        with self.spawn("get", "large") as slow:
            slow.stdout.read(1)
            self.assertEqual(self.run_espcks("remove", "large").stderr, "")

    def test_a_full_standard_output(self):
        with open("/dev/full", "wb") as full:
            self.assert_fails("No space left", "get", "doc", stdout=full)

    def test_each_new_name_is_synced_in_its_folder(self):
        for command in (("--vault", "a/b/v", "init"), ("grant", "server", "c/d")):
            subprocess.run(["strace", "-fyo", "calls", "-e", "trace=%file,fsync", "-z", ESPCKS,
                            *command], cwd=self.folder, capture_output=True, check=True,
                           env={"ASAN_OPTIONS": "detect_leaks=0"})
            unsynced, changes = set(), 0
            for call in (self.folder / "calls").read_text().splitlines():
                if synced := re.search(r"fsync\(\d+<(.*)>", call):
                    unsynced.discard(synced[1])
                elif "/tsan.rodata." in call:
                    continue  # the sanitizer's own scratch file
                elif re.search(r'mkdir|rename|O_EXCL|unlink.*/new"', call):
                    changes += 1
                    unsynced.add(str((self.folder / call.split('"')[1]).resolve().parent))
            self.assertEqual((changes > 5, unsynced), (True, set()))

    def test_an_error_under_a_mapped_file(self):
        with self.spawn("serve", "--listen", "127.0.0.1:0") as server:
            server.stdout.readline()
            server.send_signal(signal.SIGBUS)
            self.assertIn(b"cannot read the index", server.stderr.read())
        self.assertEqual(server.returncode, 2)

    def test_read_only_storage(self):
        # An open connection keeps the last update in the log, as a crash would.
        holder = sqlite3.connect(self.index)
        holder.execute("SELECT * FROM state").fetchall()
        self.run_espcks("add", "new")
        shutil.copytree(self.vault, self.folder / "log")
        shutil.copytree(self.vault, self.folder / "log?#%41",
                        ignore=shutil.ignore_patterns("*-shm"))
        holder.close()
        self.run_espcks("add", "new")
        program = shutil.copy(ESPCKS, self.folder)
        subprocess.run(["chmod", "-R", "a=rX", self.folder], check=True)
        as_reader = {"executable": program, "user": 65534 if os.getuid() == 0 else None}
        for vault in (".espcks", "log", "log?#%41"):
            self.assertEqual(self.out("--vault", vault, "search", "fresh", **as_reader), "new\n")
            self.assert_fails("read-only|denied", "--vault", vault, "remove", "new", **as_reader)
