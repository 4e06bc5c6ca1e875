"""Lets the gate drive client.py, as spec/drivers.md describes:

espcks gate --client-command "python3 client_driver.py"

With --pad-counters B the client has the repair R4, and is for `audit --only leakage` and `refute`.
"""

import argparse
import json
import os
import sys

import wire
from client import ADD, DEL, Client

PROFILES = {"paper": wire.PAPER, "repaired": wire.REPAIRED}
OPS = {"add": ADD, "del": DEL}


def say(**line):
    print(json.dumps(line, default=bytes.hex), flush=True)


def channel(request):
    say(request=request)
    return bytes.fromhex(json.loads(sys.stdin.readline())["reply"])


def run_step(client, step, given):
    """Returns the client's intermediate values."""
    if step == "setup":
        return client.setup(PROFILES[given["profile"]], given["capacity"])
    if step == "update":
        return client.update([(OPS[t["op"]], bytes.fromhex(t["id"]), t["w"].encode())
                              for t in given["triples"]])
    return client.search([w.encode() for w in given["words"]])


def drive(client):
    for line in map(json.loads, sys.stdin):
        try:
            values = run_step(client, line["step"], line["input"])
        except (ValueError, wire.Malformed) as error:
            say(error=str(error))
            continue
        if line["step"] == "setup":
            say(done={"keys": client.sk})
        else:
            say(done={"answer": values["answer"]} if line["step"] == "search" else {})


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("--pad-counters", type=int, metavar="B")
    drive(Client(channel, os.urandom, parser.parse_args().pad_counters))
