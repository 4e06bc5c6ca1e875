import shutil
import signal
import socket

from parties import Parties


class HandedOver(Parties):
    def test_the_owners_own_copy_says_that_it_may_be_old(self):
        shutil.copytree(self.folder / "owner", self.folder / "copy")
        self.add("new", "otter", vault="copy")
        for command in (("search", "otter"), ("get", "./né"), ("list",), ("status",)):
            warnings = self.run_espcks("--vault", "owner", *command, code=(0, 1)).stderr
            self.assertEqual(warnings.count("out of date; name the server with --server"), 1)
        self.assertEqual(self.run_espcks(*self.party("owner"), "search", "otter").stderr, "")
        self.assertIn("granted to a server before",
                      self.run_espcks("--vault", "owner", "grant", "server", "second").stderr)


class Roles(Parties):
    def setUp(self):
        super().setUp()
        self.add("kept", "shared word")

    def test_each_vault_does_only_its_own_job(self):
        self.assertFalse((self.folder / "server/scheme.key").exists())
        self.assert_fails("server's vault", "--vault", "server", "search", "word")
        for command in (("add", "kept"), ("remove", "kept"), ("rebuild",), ("grant", "user", "x")):
            self.assert_fails("only the owner", "--vault", "user", *command)
        self.assert_fails("no server data", "--vault", "user", "serve", "--listen", "127.0.0.1:0")
        self.assert_fails("not empty", "--vault", "owner", "grant", "user", "server")
        self.assertEqual(self.json("--vault", "server", "status")["batches"], 1)

    def test_the_owners_outdated_embedded_copy_gives_no_answer(self):
        self.assert_fails("wrong server", "--vault", "owner", "search", "word")
        self.assert_fails("on its server already", "--vault", "owner", "grant", "server", "second")

    def test_the_owners_own_copy_takes_no_update_after_the_grant(self):
        for command in (("add", "kept"), ("remove", "kept"), ("rebuild", "--accept-loss"),
                        ("serve", "--listen", "127.0.0.1:0")):
            self.assert_fails("granted to a server", "--vault", "owner", *command)

    def test_a_rebuild_does_not_give_up_updates_unasked(self):
        self.stop_server()
        shutil.copytree(self.folder / "server", self.folder / "old-server")
        self.start_server()
        self.add("later", "shared")
        self.stop_server()
        shutil.rmtree(self.folder / "server")
        (self.folder / "old-server").rename(self.folder / "server")
        self.start_server()
        for command in (("search", "shared"), ("add", "later"), ("rebuild",)):
            self.assert_fails("lacks batch 2", *self.party("owner"), *command)
        self.run_espcks(*self.party("owner"), "rebuild", "--accept-loss")
        self.assertEqual(self.found("shared", vault="owner"), ["kept"])

    def test_a_recorded_server_needs_no_flag(self):
        self.stop_server()
        self.run_espcks("--vault", "remote", "init", "--server", self.address)
        self.run_espcks("--vault", "remote", "grant", "server", "its-server")
        self.server = self.spawn("--vault", "its-server", "serve", "--listen", self.address)
        self.server.stdout.readline()
        self.run_espcks("--vault", "remote", "add", "kept")
        self.assertEqual(self.search("--vault", "remote", "word"), ["kept"])
        self.assertFalse((self.folder / "remote/server").exists())

    def test_a_rebuild_revokes_users_and_drops_what_was_removed(self):
        def stored_bytes():
            return sum(path.stat().st_size for path in (self.folder / "server/server").iterdir())

        self.add("large", "shared " + "x " * 2_000_000)
        self.run_espcks(*self.party("owner"), "remove", "large")
        self.assertGreater(stored_bytes(), 4_000_000)
        self.run_espcks(*self.party("owner"), "rebuild")
        self.assertLess(stored_bytes(), 1_000_000)
        self.assert_fails("refused the TLS handshake.*revoked", "--vault", "user", "search", "word")
        self.grant_user("new-user")
        self.assertEqual(self.found("shared", vault="new-user"), ["kept"])
        self.assertEqual(self.out("--vault", "new-user", "get", "kept"), "shared word")

    def test_a_stale_owner_sends_nothing_and_a_rebuild_recovers_it(self):
        shutil.copytree(self.folder / "owner", self.folder / "backup")
        self.add("later", "shared")
        sent = len(list(self.entries_in_trace()))
        self.write("third", "shared")
        self.assert_fails("behind the server.*espcks rebuild", *self.party("backup"),
                          "add", "third")
        self.assertEqual(len(list(self.entries_in_trace())), sent)
        shutil.rmtree(self.folder / "backup/owner")  # the keys are enough
        self.run_espcks(*self.party("backup"), "rebuild")
        self.add("third", "shared", vault="backup")
        self.assertEqual(self.found("shared", vault="backup"), ["kept", "later", "third"])
        self.assert_fails("revoked", *self.party("owner"), "add", "third")
        self.assert_no_address_has_two_values()

    def test_commands_on_one_vault_take_turns(self):
        names = [f"d{n}" for n in range(6)]
        for name in names:
            self.write(name, "parallel")
        for process in [self.spawn(*self.party("owner"), "add", name) for name in names]:
            self.assertEqual((process.communicate()[0][:7], process.returncode), (b"1 added", 0))
        self.assertEqual(self.found("parallel"), names)

    def test_stalled_and_keyless_peers_block_nobody(self):
        host, port = self.address.split(":")
        for _ in range(150):
            self.addCleanup(socket.create_connection((host, int(port))).close)
        with socket.create_connection((host, int(port))) as plain:
            plain.sendall(b"\0\0\0\x12\x01\x00" + bytes(16))  # a Hello without TLS
            self.assertIn(plain.recv(100)[:1], (b"", b"\x15"))  # nothing, or an alert
        self.assertEqual(self.found("word"), ["kept"])
        self.assertEqual(self.stop_server(signal.SIGTERM), 0)

    def test_a_server_that_is_down_or_foreign_is_an_error(self):
        self.run_espcks("--vault", "other", "init")
        self.assert_fails("another vault", *self.party("other"), "search", "word")
        self.stop_server()
        self.assert_fails("cannot connect.*refused", "--vault", "user", "search", "word")
