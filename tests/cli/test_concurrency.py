import re
import statistics
import time
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from harness import LONG, SANITIZED
from parties import Parties

USERS, SECONDS = (32, 60) if LONG else (8, 4)
DOCUMENTS = 7
KIB_FOR_A_CONNECTION = 16 * 1024  # the limit in spec/operations.md


def matching(generation):
    """Each update changes three documents, so a mixture of two states is neither of them."""
    return sorted(f"docs/{(3 * generation + n) % DOCUMENTS}" for n in range(3))


class Concurrency(Parties):
    def publish(self, generation):
        for name in (f"docs/{n}" for n in range(DOCUMENTS)):
            self.write(name, "alpha beta" if name in matching(generation) else "alpha gamma")
        self.run_espcks(*self.party("owner"), "add", "docs")
        self.acknowledged = generation

    def search_until(self, deadline):
        searches = 0
        while time.monotonic() < deadline:
            oldest = self.acknowledged
            names = self.found("alpha", "beta")
            self.assertIn(names, [matching(g) for g in range(oldest, self.acknowledged + 2)])
            searches += 1
        return searches

    def server_kib(self):
        status = Path(f"/proc/{self.server.pid}/status").read_text()
        return int(re.search(r"RssAnon:\s*(\d+)", status)[1])

    def test_searches_during_updates_see_one_state(self):
        self.publish(0)
        deadline = time.monotonic() + SECONDS
        memory = []
        with ThreadPoolExecutor(USERS) as pool:
            users = [pool.submit(self.search_until, deadline) for _ in range(USERS)]
            while time.monotonic() < deadline:
                self.publish(self.acknowledged + 1)
                memory.append(self.server_kib())
            searches = sum(user.result() for user in users)
        self.assertGreater(min(searches, self.acknowledged), 1)
        print(f"{searches} searches during {self.acknowledged} updates, in {max(memory)} KiB")
        if not SANITIZED:
            self.assertLess(max(memory), (USERS + 2) * KIB_FOR_A_CONNECTION)

    # One connection at a time, since what each holds while it lasts grows with the index.
    @unittest.skipIf(SANITIZED or not LONG, "a small leak takes many connections to show")
    def test_a_connection_leaves_no_memory_behind(self):
        memory = []
        for generation in range(60):
            self.publish(generation)
            for _ in range(15):
                self.assertEqual(self.found("gamma", "absent"), [])
            memory.append(self.server_kib())
        early, late = statistics.median(memory[5:15]), statistics.median(memory[-10:])
        print(f"The server's heap went from {early} to {late} KiB")
        self.assertLess(late, early + 2048)
