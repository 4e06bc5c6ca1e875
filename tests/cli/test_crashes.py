import collections
import random
import shutil
import signal
import time

from harness import LONG
from parties import Parties

KILLS = 200 if LONG else 20
WORDS = ["a", "b", "c", "d"]
QUERIES = [["all"], ["a", "b"], ["c", "d", "all"]]
PADDING = " ".join(f"p{n}" for n in range(150))


def answer(model, query):
    return sorted(name for name, text in model.items() if set(query) <= set(text.split()))


class Crashes(Parties):
    def next_command(self, rng, model):
        """A command, and the model once it has run."""
        kind = rng.choice(["add", "remove", "rebuild"] if len(model) > 2 else ["add"])
        if kind == "rebuild":
            return ["rebuild"], model
        if kind == "remove":
            names = rng.sample(sorted(set(model) - {"anchor"}), 2)
            return ["remove", *names], {n: text for n, text in model.items() if n not in names}
        changed = {f"d{n}": f"all {' '.join(rng.sample(WORDS, 3))} {rng.random()} {PADDING}"
                   for n in rng.sample(range(6), 3)}
        for name, text in changed.items():
            self.write(name, text)
        return ["add", *changed], {**model, **changed}

    def check_answers(self, *models):
        for query in QUERIES:
            self.assertIn(self.found(*query, vault="owner"), [answer(m, query) for m in models])

    def test_kills_lose_nothing_and_reuse_no_pad(self):
        rng = random.Random(1)
        self.add("anchor", "all")
        model = {"anchor": "all"}
        durations = {}
        kills = collections.Counter()
        while kills.total() < KILLS:
            command, after = self.next_command(rng, model)
            started = time.monotonic()
            owner = self.spawn(*self.party("owner"), *command)
            victim = None
            if command[0] in durations:
                time.sleep(rng.uniform(0.1, 1) * durations[command[0]])
                victim = rng.choice(["owner", "server"]) if owner.poll() is None else None
            if victim == "owner":
                owner.kill()
            if victim == "server":
                self.stop_server(signal.SIGKILL)
            errors = owner.communicate(timeout=120)[1].decode()
            if victim == "server":
                self.start_server()
                self.assertRegex(errors, "server at|^$|grants")
            if victim is None:
                durations[command[0]] = time.monotonic() - started
            self.assertIn(owner.returncode, {None: [0], "owner": [0, -9], "server": [0, 2]}[victim],
                          errors)
            if owner.returncode != 0:
                kills[command[0], victim] += 1
                self.check_answers(model, after)
                # Any later update finishes a recorded batch, and running it again always does.
                again = command if rng.random() < 0.5 else ["add", "anchor"]
                self.run_espcks(*self.party("owner"), *again, code=(0, 1))
                if again != command and self.stored(model.keys() | after.keys()) == model:
                    after = model
            model = after
            self.check_answers(model)
        self.assertEqual(self.stored(model), model)
        shutil.rmtree(self.folder / "user")
        self.grant_user()
        self.assertEqual(self.found("all"), sorted(model))
        self.assert_no_address_has_two_values()
        print(f"{kills.total()} kills that interrupted a command:", dict(kills))

    def stored(self, names):
        bodies = {name: self.out(*self.party("owner"), "get", name, code=(0, 1)) for name in names}
        return {name: body for name, body in bodies.items() if body}
