#include <sys/eventfd.h>

#include "tests/helpers/expect.hpp"
#include "tests/helpers/helpers.hpp"
#include "tests/helpers/parties.hpp"
#include "vault/net/remote.hpp"
#include "vault/net/server.hpp"
#include "vault/store/folder_store.hpp"

namespace espcks::net {
namespace {

using namespace std::chrono_literals;
using party::Role;
using testing::error_of;

Clock::time_point soon() { return Clock::now() + 30s; }

class Tls : public ::testing::Test {
 protected:
  void start(const Limits& limits = {}) {
    const auto sessions = [this](Role role) {
      return std::make_unique<party::Session>(store, role);
    };
    server = std::make_unique<Server>("127.0.0.1:0", key_of, sessions, limits);
    thread = std::thread([this] { server->run(stop); });
    party::Link owner = connect_as(Role::owner);
    party::send_setup(owner, sk, param, st);
  }

  void TearDown() override {
    eventfd_write(stop.get(), 1);
    thread.join();
    server.reset();
  }

  party::Link connect_as(Role role) {
    return party::Link(connect(server->address(), role, key_of(role)));
  }
  std::string hello_as(Role role) {
    return error_of([&] { connect_as(role).hello(param); });
  }

  /// Why the server ended a connection on which nothing more is sent.
  static std::string end_of(const Descriptor& socket) {
    std::array<std::uint8_t, 256> buffer{};
    return error_of([&] {
      while (true) receive_some(socket, buffer, soon());
    });
  }

  testing::TemporaryFolder folder;
  store::FolderStore store{folder / "server"};
  crypto::SeededRandom random{1};
  const scheme::Parameters param;
  const scheme::Keys sk = scheme::setup_keys(random);
  scheme::OwnerState st;
  const TransportKey owner_key{random};
  const KeyLookup key_of = [this](Role role) {
    return role == Role::owner ? owner_key : user_key(owner_key, param.vault);
  };
  Descriptor stop{eventfd(0, 0)};
  std::unique_ptr<Server> server;
  std::thread thread;
};

TEST_F(Tls, AUsersKeySearchesAndCannotUpdate) {
  start();
  const std::vector triples(9000, testing::add(1, "a"));  // frames of many TLS records
  const auto update = scheme::update(sk, param, st, triples, {{1}}, Workers(2));
  party::Link user = connect_as(Role::user);
  wire::State state = user.hello(param);
  EXPECT_HAS(error_of([&] { party::send_update(user, sk, param, st, update); }),
             "only the owner's key");
  party::Link owner = connect_as(Role::owner);
  owner.hello(param);
  party::send_update(owner, sk, param, st, update);
  EXPECT_EQ(party::search(user, sk, state, {"a"}, random).size(), 1U);
}

TEST_F(Tls, AWrongKeyGetsOnlyAFailedHandshake) {
  start();
  const auto attempt = [&](Role role, const TransportKey& key) {
    return error_of([&] { connect(server->address(), role, key); });
  };
  EXPECT_HAS(attempt(Role::user, TransportKey(random)), "refused the TLS handshake");
  EXPECT_HAS(attempt(Role::owner, key_of(Role::user)), "refused the TLS handshake");
  EXPECT_EQ(hello_as(Role::user), "no error");
}

TEST_F(Tls, AnOversizedFrameEndsOnlyItsOwnConnection) {
  start();
  const Descriptor socket = connect_to(server->address(), soon());
  TlsStream stream(socket, Role::user, key_of, soon());
  const std::string failure = error_of([&] {
    stream.send(Bytes(wire::kMaxFrameBytes + 1), soon());
    stream.receive(soon());
  });
  EXPECT_TRUE(::testing::internal::RE::PartialMatch(failure, "closed|reset|pipe")) << failure;
  EXPECT_EQ(hello_as(Role::user), "no error");
}

TEST_F(Tls, StalledHandshakesGiveWay) {
  start({.handshakes = 3, .handshake_time = 1h});
  std::vector<Descriptor> stalled;
  for (int i = 0; i < 10; ++i) stalled.push_back(connect_to(server->address(), soon()));
  EXPECT_EQ(hello_as(Role::user), "no error");
  EXPECT_HAS(end_of(stalled.front()), "closed");
}

TEST_F(Tls, UsersPastTheLimitAreRefusedAndTheOwnerIsNot) {
  start({.users = 1, .stall_time = 1h});
  party::Link first = connect_as(Role::user);
  first.hello(param);
  EXPECT_HAS(hello_as(Role::user), "too many connections");
  EXPECT_EQ(hello_as(Role::owner), "no error");
  EXPECT_EQ(error_of([&] { first.hello(param); }), "no error");
}

TEST_F(Tls, AStalledUserGivesWayWhenAllPlacesAreTaken) {
  start({.users = 1, .stall_time = 0ms});
  party::Link stalled = connect_as(Role::user);
  stalled.hello(param);
  EXPECT_EQ(hello_as(Role::user), "no error");
  EXPECT_HAS(error_of([&] { stalled.hello(param); }), "lost the connection");
}

TEST_F(Tls, SilentPeersAreDropped) {
  start({.handshake_time = 1500ms, .idle_time = 1500ms});
  const Descriptor without_key = connect_to(server->address(), soon());
  const Descriptor with_key = connect_to(server->address(), soon());
  const TlsStream stream(with_key, Role::user, key_of, soon());
  EXPECT_HAS(end_of(without_key), "closed");
  EXPECT_HAS(end_of(with_key), "closed");
}

TEST(Address, NeedsAHostAndAPort) {
  for (const char* address : {"localhost", ":80", "host:", "host:65536", "host:80x", "host:-1"}) {
    EXPECT_HAS(error_of([&] { require_valid_address(address); }), "not HOST:PORT");
  }
  EXPECT_EQ(error_of([] { require_valid_address("[::1]:0"); }), "no error");
}

}  // namespace
}  // namespace espcks::net
