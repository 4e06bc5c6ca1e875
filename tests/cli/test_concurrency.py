import re
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from harness import LONG, SANITIZED
from parties import Parties

USERS, SECONDS = (32, 60) if LONG else (8, 4)
DOCUMENTS = 7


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
        half = len(memory) // 2
        early, late = statistics.median(memory[half // 2:half]), statistics.median(memory[half:])
        print(f"{searches} searches during {self.acknowledged} updates; "
              f"the server's heap went from {early} to {late} KiB")
        if LONG and not SANITIZED:
            self.assertLess(late, 1.25 * early + 4096)
