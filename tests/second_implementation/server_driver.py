"""Lets the gate drive server.py, as spec/drivers.md describes:

espcks gate --server-command "python3 server_driver.py"
"""

import json
import sys

from server import Server


def drive(answer):
    for line in map(json.loads, sys.stdin):
        print(json.dumps({"reply": answer(bytes.fromhex(line["request"])).hex()}), flush=True)


if __name__ == "__main__":
    drive(Server().answer)
