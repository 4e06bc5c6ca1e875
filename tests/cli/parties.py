"""An owner, a server and a user, each with a vault and processes of its own, on loopback."""
import json
import signal

from harness import Case


class Parties(Case):
    init_options = ()

    def setUp(self):
        super().setUp()
        self.run_espcks("--vault", "owner", "init", *self.init_options)
        self.run_espcks("--vault", "owner", "grant", "server", "server")
        self.server = None
        self.addCleanup(lambda: self.server and self.stop_server(signal.SIGKILL))
        self.start_server()
        self.grant_user()

    def start_server(self, **options):
        self.server = self.spawn("--vault", "server", "serve", "--listen", "127.0.0.1:0",
                                 "--trace", "trace.jsonl", **options)
        line = self.server.stdout.readline().decode()
        self.assertRegex(line, r"^listening on 127\.0\.0\.1:\d+\n")
        self.address = line.split()[-1]

    def stop_server(self, how=signal.SIGTERM):
        server, self.server = self.server, None
        server.send_signal(how)
        server.communicate(timeout=60)
        return server.returncode

    def party(self, vault):
        return ("--vault", vault, "--server", self.address)

    def grant_user(self, vault="user"):
        self.run_espcks(*self.party("owner"), "grant", "user", vault)

    def add(self, name, text, vault="owner"):
        self.write(name, text)
        self.run_espcks(*self.party(vault), "add", name)

    def found(self, *words, vault="user"):
        return self.search(*self.party(vault), *words)

    def entries_in_trace(self):
        """Each (address, value) that the server was sent."""
        with open(self.folder / "trace.jsonl") as trace:
            for line in trace:
                if '"type":"Entries"' in line:
                    frame = bytes.fromhex(json.loads(line)["hex"])
                    for start in range(6, len(frame), 81):
                        yield frame[start:start + 32], frame[start + 32:start + 81]

    def assert_no_address_has_two_values(self):
        values = {}
        for address, value in self.entries_in_trace():
            self.assertEqual(values.setdefault(address, value), value)
        self.assertTrue(values)
