#include <sys/eventfd.h>

#include "espcks/vault.hpp"
#include "scheme/party/session.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/helpers.hpp"
#include "vault/client/reader.hpp"
#include "vault/net/server.hpp"

namespace espcks::vault {
namespace {

struct Lies {
  std::uint32_t restarts = 0;
  bool matches_every_row = false;
};

class Liar final : public party::Channel {
 public:
  Liar(store::Store& store, party::Role role, Lies lies) : honest_(store, role), lies_(lies) {}

  Bytes exchange(ByteView frame) override {
    wire::Message request = wire::decode(frame);
    if (std::holds_alternative<scheme::Tokens>(request) && lies_.restarts > 0) {
      --lies_.restarts;
      ++state_.batch;
      return wire::encode(state_);
    }
    if (auto* probes = std::get_if<scheme::Probes>(&request);
        probes != nullptr && lies_.matches_every_row) {
      for (scheme::Probe& probe : probes->sBFList) probe = {{}, crypto::sym_enc({}, {}), {}};
    }
    Bytes reply = honest_.exchange(wire::encode(request));
    if (wire::type_name(reply) == "State") state_ = std::get<wire::State>(wire::decode(reply));
    return reply;
  }

 private:
  party::Session honest_;
  Lies lies_;
  wire::State state_;
};

/// The warnings of one search, which must still get the right answer.
std::string warnings_after(Lies lies) {
  const testing::TemporaryFolder folder;
  Vault::create(folder / "v").add({{"both", {"a", "b"}}, {"only a", {"a"}}, {"only b", {"b"}}});
  store::FolderStore store(folder / "v/server");
  net::Server server(
      "127.0.0.1:0", [&](party::Role /*role*/) { return load_transport_file(folder / "v").key; },
      [&](party::Role role) { return std::make_unique<Liar>(store, role, lies); });
  const Descriptor stop(eventfd(0, 0));
  std::thread thread([&] { server.run(stop); });
  std::string warnings;
  const auto on_warning = [&](std::string_view text) { warnings += text; };
  const std::string error = testing::error_of([&] {
    const Client client(
        {.folder = folder / "v", .server = server.address(), .on_warning = on_warning},
        Access::shared);
    EXPECT_EQ(Reader(client).search({"a", "b"}), std::vector<std::string>{"both"});
  });
  eventfd_write(stop.get(), 1);
  thread.join();
  EXPECT_EQ(error, "no error");
  return warnings;
}

TEST(LyingServer, AnHonestOrABusyOneGetsNoWarning) {
  EXPECT_EQ(warnings_after({}), "");
  EXPECT_EQ(warnings_after({.restarts = 2}), "");
}

TEST(LyingServer, ManyRestartsGetAWarning) {
  EXPECT_HAS(warnings_after({.restarts = 3}), "start again 3 times");
}

TEST(LyingServer, MatchesThatTheHeadersRefuteGetAWarning) {
  EXPECT_HAS(warnings_after({.matches_every_row = true}),
             "returned 1 document without all the words");
}

}  // namespace
}  // namespace espcks::vault
