"""Runs the program as a user would: each command is a new process."""
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
WORKLOADS = ROOT / "spec/workloads"
ESPCKS = os.environ.get("ESPCKS", str(ROOT / "build/release/espcks"))
ENVIRONMENT = {key: value for key, value in os.environ.items() if key != "ESPCKS_VAULT"}
# Set by the long runs under ci/.
LONG = bool(os.environ.get("ESPCKS_LONG"))
SANITIZED = bool(os.environ.get("ESPCKS_SANITIZED"))


class Case(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="espcks-test-")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def spawn(self, *arguments, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "env": ENVIRONMENT,
                   "cwd": self.folder, **options}
        return subprocess.Popen([ESPCKS, *arguments], **options)

    def run_espcks(self, *arguments, code=0, **options):
        with self.spawn(*arguments, **options) as process:
            out, err = process.communicate(timeout=600)
        codes = code if isinstance(code, tuple) else (code,)
        self.assertIn(process.returncode, codes, f"{arguments}: {err.decode(errors='replace')}")
        return subprocess.CompletedProcess(arguments, process.returncode, out, err.decode())

    def out(self, *arguments, **options):
        return self.run_espcks(*arguments, **options).stdout.decode()

    def json(self, *arguments, **options):
        return json.loads(self.out(*arguments, "--json", **options))

    def search(self, *arguments):
        result = self.run_espcks("search", *arguments, code=(0, 1))
        names = result.stdout.decode().splitlines()
        self.assertEqual(result.returncode, 0 if names else 1)
        return names

    def names(self, *arguments):
        return self.out("list", *arguments).splitlines()

    def assert_fails(self, cause, *arguments, **options):
        result = self.run_espcks(*arguments, code=2, **options)
        self.assertRegex(result.stderr, cause)
        return result


class WithVault(Case):
    def setUp(self):
        super().setUp()
        self.run_espcks("init")

    def add(self, name, content, *options, code=0):
        self.write(name, content)
        return self.run_espcks("add", name, *options, code=code)

    def within(self, folder, *arguments, **options):
        return self.run_espcks("--vault", self.folder / ".espcks", *arguments,
                               cwd=self.folder / folder, **options)

    def assert_found(self, name, cases):
        """Each case is a file's content, its words, and after a bar words that it must not have."""
        folders = [tempfile.mkdtemp(dir=self.folder)[len(str(self.folder)) + 1:] for _ in cases]
        for folder, (content, _) in zip(folders, cases):
            self.write(f"{folder}/{name}", content)
        self.run_espcks("add", *folders)
        for folder, (content, words) in zip(folders, cases):
            wanted, _, unwanted = words.partition("|")
            with self.subTest(content=content[-200:]):
                self.assertIn(f"{folder}/{name}", self.search(wanted))
                for word in unwanted.split():
                    self.assertNotIn(f"{folder}/{name}", self.search(word), word)
