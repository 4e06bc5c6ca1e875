"""Reproduces spec/vectors/ with an implementation written from the specification alone."""

import hashlib
import io
import json
import unittest
from pathlib import Path

import client_driver
import wire
from client import Client
from server import Server

VECTORS = Path(__file__).resolve().parents[2] / "spec" / "vectors"


def as_json(value):
    return json.loads(json.dumps(value, default=bytes.hex))


def as_listed(frame, is_hashed):
    content = {"sha256": hashlib.sha256(frame).hexdigest()} if is_hashed else {"hex": frame.hex()}
    return {"type": wire.decode(frame)[0], **content}


def run_step(client, server, kind, given):
    server.trace.clear()
    values = client_driver.run_step(client, kind, given)
    if kind == "search":
        values["rows"] = [a | b for a, b in zip(values["rows"], server.trace, strict=True)]
    return values


class Vectors(unittest.TestCase):
    def load(self, name, key):
        document = json.loads((VECTORS / f"{name}.json").read_text(encoding="utf-8"))
        self.assertEqual(document["version"], wire.VERSION)
        self.assertTrue(document[key], f"{name}.json has nothing in {key}")
        return document[key]

    def check_history(self, name, steps=None):
        def channel(request):
            reply = server.answer(request)
            messages.extend((request, reply))
            return reply

        def draw(size):
            data = random.read(size)
            self.assertEqual(len(data), size, "the step draws more than random holds")
            return data

        history = steps or self.load(name, "steps")
        server, client = Server(), Client(channel, draw, history[0]["input"].get("pad_counters"))
        for number, step in enumerate(history):
            where = f"{name}, step {number}"
            messages, random = [], io.BytesIO(bytes.fromhex(step["random"]))
            values = as_json(run_step(client, server, step["step"], step["input"]))
            self.assertEqual(random.read(), b"", f"{where}: random is left over")
            if steps:  # a small case has only the values that a driver reports
                values = {key: values[key] for key in step["values"]}
            self.assertEqual(values.keys(), step["values"].keys(), where)
            # Not assertEqual, whose diff of long hex strings takes minutes.
            for key, value in values.items():
                self.assertTrue(value == step["values"][key], f"{where}: {key} differs")
            self.assertEqual(len(messages), len(step["messages"]), where)
            for i, (ours, theirs) in enumerate(zip(messages, step["messages"])):
                self.assertTrue(as_listed(ours, "sha256" in theirs) == theirs,
                                f"{where}: message {i}, {theirs['type']}, differs")

    def test_small_cases(self):
        for case in self.load("small-cases", "cases"):
            self.check_history(case["name"], case["steps"])

    def test_paper(self):
        self.check_history("paper")

    def test_repaired(self):
        self.check_history("repaired")

    def test_wide_ids(self):
        self.check_history("wide-ids")

    def test_padded_counters(self):
        self.check_history("padded-counters")

    def test_malformed(self):
        for case in self.load("negative", "malformed"):
            with self.subTest(case["fault"]):
                valid = bytes.fromhex(case["valid"])
                self.assertEqual(wire.encode(*wire.decode(valid)), valid)
                self.assertRaises(wire.Malformed, wire.decode, bytes.fromhex(case["frame"]))

    def replies(self, case):
        history = [message["hex"] for step in self.load("repaired", "steps")
                   for message in step["messages"][::2]]
        server = Server()
        return [server.answer(bytes.fromhex(request)) for request in history + case["requests"]]

    def test_interrupted(self):
        for case in self.load("negative", "interrupted"):
            replies = self.replies(case)[-len(case["requests"]):]
            self.assertEqual([reply.hex() for reply in replies], case["replies"], case["fault"])

    def test_refused(self):
        for case in self.load("negative", "refused"):
            with self.subTest(case["fault"]):
                *earlier, last = [wire.decode(reply)[0] for reply in self.replies(case)]
                self.assertNotIn("Refusal", earlier)
                self.assertEqual(last, "Refusal")


if __name__ == "__main__":
    unittest.main()
