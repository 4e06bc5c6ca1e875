"""A variant of `paper`: each update encrypts the whole filter under a new key.

espcks audit --only leakage --profile paper --client-command "python3 fresh_key_driver.py"
"""
import os

import primitives as p
from client import Client
from client_driver import channel, drive


class FreshKeyClient(Client):
    def _filter_key(self, f):
        return p.prf(self.sk["msk"], p.pack("filter", self.batch))


if __name__ == "__main__":
    drive(FreshKeyClient(channel, os.urandom))
