"""Inputs that are built to be costly end under a memory cap, and other files are still added.

Run as a script, this prints the time of each at two sizes, one ten times the other.
"""
import os
import resource
import subprocess
import tempfile
import time
from pathlib import Path

from harness import ESPCKS, SANITIZED, WithVault

HEAD = "Message-ID: <1@example.org>\nSubject: s\n"
PARTS = "Content-Type: multipart/mixed; boundary=b\n\n"
# Each gives a few bytes for each of n.
COSTLY = {
    "groups.eml": lambda n: HEAD + "Cc: " + "a:" * n,
    "inner-groups.eml": lambda n: HEAD + "Content-Type: message/rfc822\n\nto\t:" + "a:\n " * n,
    "addresses.eml": lambda n: HEAD + "To: a@b\n" * (n // 4),
    "comments.eml": lambda n: HEAD + "Date: " + "(" * n + "\nContent-Type: " + "(" * n,
    "headers.eml": lambda n: HEAD + "a:b\n" * n,
    "parameters.eml": lambda n: HEAD + "Content-Type: a/b" + "".join(
        f";\n n*{i}=x" for i in range(n // 4)),
    "words.eml": lambda n: HEAD + "Subject: " + "=?a?b?" * n + "\nCc: " + "=?a?q?a?= " * (n // 4),
    "open-subject.eml": lambda n: HEAD + ("Subject: " + "=?a?q?a" * 50_000 + "\n") * (n // 50_000),
    "open-words.eml": lambda n: HEAD + "Content-Type: a/b; name=" + "=?a?b?" * n,
    "parts.eml": lambda n: HEAD + PARTS + "--b\n\nx\n" * n,
    "nested.eml": lambda n: HEAD + "Content-Type: message/rfc822\n\n" * (n // 10),
    "nested-parts.eml": lambda n: HEAD + "".join(
        f"Content-Type: multipart/mixed; boundary=b{i}x\n\n--b{i}x\n" for i in range(n // 20)),
    "separators.mbox": lambda n: "From \n" + HEAD + "\nFrom x\n a" * n,
    "nested.html": lambda n: "<b><p>" * n,
    "comments.html": lambda n: "<!--" * n,
    "scripts.html": lambda n: "<script></" * n,
    "attributes.html": lambda n: "<a " + "b=c " * n,
    "entities.html": lambda n: "&amp&#9&x" * n + "&" + "a" * n + "&#" + "9" * n,
    "objects.json": lambda n: '{"items": [' + '{"x": 1},' * n + "{}]}",
    "record.json": lambda n: '[{"id": 1, "text": "a", "x": [' + "{}," * n + "{}]}]",
    "nested.json": lambda n: "[" * n + '"\\n"' + "]" * n,
    "escapes.json": lambda n: '["' + "\\ud800" * n + '"]',
    "lines.jsonl": lambda n: '{"id": 1, "text": "a"}\n' + "x\n" * n,
    "keyword.csv": lambda n: "a" * n + ",1" * n,
    "keyword.json": lambda n: '{"' + "a" * n + '": [1' + ",1" * n + "]}",
    "id.csv": lambda n: "id,keyword\n" + "a" * n + ",k" * n,
    "empty.csv": lambda n: "," * n,
    "marks.txt": lambda n: "a" + "\u0301\u0316" * n,
    "joined-marks.txt": lambda n: "я" + "\u0301\u200d\uff9e" * n,
}


def cap_memory():
    if not SANITIZED:
        resource.setrlimit(resource.RLIMIT_DATA, (1 << 29, 1 << 29))


class Costs(WithVault):
    def test_each_ends_and_only_bad_records_fail(self):
        for name, make in COSTLY.items():
            self.write(f"d/{name}", make(220_000))
        errors = self.run_espcks("--threads", "2", "add", *(f"d/{name}" for name in COSTLY), code=2,
                                 preexec_fn=cap_memory).stderr
        self.assertEqual(errors.count("failed: "), errors.count("failed: d/lines.jsonl"))
        self.assertEqual(len(self.names()), len(COSTLY) - 1)
        self.assertIn("parts.eml: it has over 20000 lines that could start a part", errors)
        self.assertIn("d/parts.eml", self.search("x"))


if __name__ == "__main__":
    for name, make in COSTLY.items():
        print(f"{name:20}", end="")
        for n in (300_000, 3_000_000):
            with tempfile.TemporaryDirectory() as folder:
                size = Path(folder, name).write_text(make(n))
                subprocess.run([ESPCKS, "init"], cwd=folder, capture_output=True)
                began = time.monotonic()
                run = subprocess.Popen([ESPCKS, "add", name], cwd=folder, stdout=subprocess.DEVNULL,
                                       stderr=subprocess.DEVNULL)
                _, status, usage = os.wait4(run.pid, 0)
                print(f"{size / 1e6:6.1f} MB {time.monotonic() - began:6.2f} s "
                      f"{usage.ru_maxrss >> 10:5} MiB, exit {os.waitstatus_to_exitcode(status)}",
                      end=";", flush=True)
        print()
