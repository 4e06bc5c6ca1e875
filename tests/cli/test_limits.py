"""What cannot be done is refused before it is tried."""
import os
import resource
import shutil
import subprocess
import unittest

from harness import ESPCKS, ROOT, SANITIZED, Case


def little_memory():
    if not SANITIZED:
        resource.setrlimit(resource.RLIMIT_DATA, (1 << 29, 1 << 29))


class Limits(Case):
    def assert_refused(self, cause, *arguments):
        self.assert_fails(cause, *arguments, preexec_fn=little_memory)

    def test_one_document_that_grows_each_day(self):
        self.write("w", "".join(f"add log w{day}\ncommit\n" for day in range(10_000)) + "search w1")
        self.write("small", "add 1 a")
        self.run_espcks("audit", "--workload", "small", "--trace", "trace")
        for cause, *arguments in (
                ("too large to attack", "attack"), ("too large to read", "explain"),
                ("20000000 triples", "audit"), ("too large to audit", "audit", "--compare"),
                ("20000000 triples", "audit", "--versus", "small"),
                ("20000000 triples", "audit", "--client-command", "true"),
                ("20000000 triples", "gate", "--client-command", "true"),
                ("not of this workload", "audit", "--check", "trace"),
                ("may have 10000", "refute", "--versus", "small")):
            with self.subTest(arguments):
                self.assert_refused(cause, *arguments, "--workload", "w")

    def test_what_each_batch_or_search_does_again(self):
        for cause, profile, workload in (
                ("whole filter", "paper", "".join(f"add {n} a b\ncommit\n" for n in range(1000))),
                ("counters", "repaired", "".join(f"add {n} w{n}\ncommit\n" for n in range(5000))),
                ("batches and searches", "repaired", "commit\n" * 1_000_001),
                ("cross-tags to test", "repaired",
                 "".join(f"add {n} a b\n" for n in range(4000)) + "search a b\n" * 4000)):
            self.assert_refused(cause, "audit", "--profile", profile,
                                "--workload", self.write("w", workload))

    @unittest.skipIf(SANITIZED, "the sanitizers need more memory than the limit")
    def test_what_cannot_fit_in_memory(self):
        self.write("w", "".join(f"add log w{day}\ncommit\n" for day in range(2000)))
        self.assert_refused("4000000 triples .* can have 512", "audit", "--workload", "w")

    @unittest.skipUnless(os.getuid() == 0 and shutil.which("setpriv"), "it must change its user")
    def test_a_timeout_ends_the_wait_for_a_command_that_cannot_be_killed(self):
        # The command lasts as long as this test keeps its pipe open.
        reader, writer = os.pipe()
        self.addCleanup(os.close, reader)
        self.addCleanup(os.close, writer)
        with open(self.folder / "said", "w+") as said:
            result = subprocess.run(
                ["setpriv", "--bounding-set=-kill", ESPCKS, "refute", "--timeout", "1",
                 "--leakage-command", f"exec setpriv --reuid=65534 cat </dev/fd/{reader}"],
                stderr=said, stdout=said, pass_fds=[reader], timeout=120)
            said.seek(0)
            self.assertEqual(result.returncode, 2)
            self.assertIn("flush stdout", said.read())

    @unittest.skipUnless(shutil.which("apt-get"), "the scripts install only on Debian")
    def test_without_root_a_script_names_all_the_missing_packages(self):
        script = ("source ci/common.sh; id() { echo 1000; }; sudo() { false; };"
                  "is_installed() { [[ $1 != cmake && $1 != strace ]]; }; need_for_tests")
        result = subprocess.run(["bash", "-c", script], cwd=ROOT, capture_output=True, text=True)
        self.assertEqual(result.returncode, 2)
        self.assertIn("apt-get install cmake strace\n", result.stderr)
