"""A variant of `paper`: each update encrypts the whole filter under a new key.

With --sorted, it also sends each batch's entries sorted. spec/variants.md walks through both.
"""
import os
import sys

import primitives as p
from client import Client
from client_driver import channel, drive


class FreshKeyClient(Client):
    def _filter_key(self, f):
        return p.prf(self.sk["msk"], p.pack("filter", self.batch))

    def _send_list(self, name, items):
        is_sorted = name == "Entries" and "--sorted" in sys.argv
        super()._send_list(name, sorted(items) if is_sorted else items)


if __name__ == "__main__":
    drive(FreshKeyClient(channel, os.urandom))
