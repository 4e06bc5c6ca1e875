#include <sys/eventfd.h>

#include "espcks/vault.hpp"
#include "scheme/party/session.hpp"
#include "tests/helpers/expect.hpp"
#include "tests/helpers/helpers.hpp"
#include "vault/client/reader.hpp"
#include "vault/client/rebuild.hpp"
#include "vault/net/server.hpp"

namespace espcks::vault {
namespace {

using wire::Message;
/// Gives the reply to a request, and may get the honest one from `link`.
using Lie = std::function<Message(Message request, party::Link& link)>;

class Liar final : public party::Channel {
 public:
  Liar(store::Store& store, party::Role role, const Lie& lie)
      : honest_(std::make_unique<party::Session>(store, role)), lie_(lie) {}

  Bytes exchange(ByteView frame) override {
    return wire::encode(lie_(wire::decode(frame), honest_));
  }

 private:
  party::Link honest_;
  const Lie& lie_;
};

template <class Reply>
Lie changing(std::function<void(Reply&)> change) {
  return [change = std::move(change)](const Message& request, party::Link& link) {
    Message reply = link.exchange(request);
    if (auto* ours = std::get_if<Reply>(&reply)) change(*ours);
    return reply;
  };
}

Lie restarting(std::uint32_t times) {
  return
      [times, state = wire::State()](const Message& request, party::Link& link) mutable -> Message {
        if (wire::name_of(request) == "Tokens" && times > 0) {
          --times;
          ++state.batch;
          return state;
        }
        Message reply = link.exchange(request);
        if (const auto* honest = std::get_if<wire::State>(&reply)) state = *honest;
        return reply;
      };
}

class LyingServer : public ::testing::Test {
 protected:
  LyingServer() { vault.add({{"both", {"a", "b"}}, {"only a", {"a"}}, {"only b", {"b"}}}); }

  /// The error of `work` on a server that tells this lie.
  std::string error_with(const Lie& lie, const std::function<void(Client&)>& work) {
    store::FolderStore store(folder / "v/server");
    net::Server server(
        "127.0.0.1:0", [&](party::Role /*role*/) { return load_transport_file(folder / "v").key; },
        [&](party::Role role) { return std::make_unique<Liar>(store, role, lie); });
    const Descriptor stop(eventfd(0, 0));
    std::thread thread([&] { server.run(stop); });
    const auto on_warning = [&](std::string_view text) { warnings += text; };
    std::string error = testing::error_of([&] {
      Client client({.folder = folder / "v", .server = server.address(), .on_warning = on_warning},
                    Access::exclusive);
      work(client);
    });
    eventfd_write(stop.get(), 1);
    thread.join();
    return error;
  }

  static void search(Client& client) {
    EXPECT_EQ(Reader(client).search({"a", "b"}), std::vector<std::string>{"both"});
  }
  static void get(Client& client) { Reader(client).get("both"); }

  /// The warnings of one search, which must still get the right answer.
  std::string warnings_after(const Lie& lie) {
    EXPECT_EQ(error_with(lie, search), "no error");
    return warnings;
  }

  testing::TemporaryFolder folder;
  Vault vault = Vault::create(folder / "v");
  std::string warnings;
};

TEST_F(LyingServer, AnHonestOrABusyOneGetsNoWarning) {
  EXPECT_EQ(warnings_after(restarting(0)), "");
  EXPECT_EQ(warnings_after(restarting(2)), "");
}

TEST_F(LyingServer, ManyRestartsGetAWarning) {
  EXPECT_HAS(warnings_after(restarting(3)), "start again 3 times");
}

TEST_F(LyingServer, MatchesThatTheHeadersRefuteGetAWarning) {
  const auto matching_every_row = [](Message request, party::Link& link) {
    if (auto* probes = std::get_if<scheme::Probes>(&request)) {
      for (scheme::Probe& probe : probes->sBFList) probe = {{}, crypto::sym_enc({}, {}), {}};
    }
    return link.exchange(request);
  };
  EXPECT_HAS(warnings_after(matching_every_row), "returned 1 document without all the words");
}

// The pad hides an id, and does not stop the server from changing it into another that it knows.
TEST_F(LyingServer, NoDocumentComesBackUnderAnotherName) {
  std::vector<scheme::Id> ids;
  const auto noting =
      changing<wire::Pieces>([&](auto& reply) { ids.push_back(reply.pieces[0].name.id); });
  error_with(noting, [](Client& client) { Reader(client).get("only a"); });
  error_with(noting, get);
  const auto swapping = changing<scheme::Matches>([&](auto& reply) {
    scheme::Value& sval = reply.sRList.at(0).sval;
    std::ranges::copy(masked(masked(leading<scheme::Id>(sval), ids.front()), ids.back()),
                      sval.begin());
  });
  EXPECT_HAS(error_with(swapping, get), "answered with another document");
}

TEST_F(LyingServer, AHiddenDeletionDoesNotBringAnEarlierVersionBack) {
  vault.add({{"both", {"a", "b"}, "newer"}});
  const auto hiding =
      changing<scheme::Matches>([](auto& reply) { reply.sRList.erase(reply.sRList.begin() + 1); });
  EXPECT_HAS(error_with(hiding, get), "the index was tampered with");
}

TEST_F(LyingServer, PiecesThatWereNotAskedForAreRefused) {
  for (const std::size_t count : {0U, 2U}) {
    const auto resizing = changing<wire::Pieces>([&](auto& reply) { reply.pieces.resize(count); });
    EXPECT_HAS(error_with(resizing, get), "wrong number of document pieces");
  }
  std::size_t fetches = 0;
  const auto endless = [&](const Message& request, party::Link& link) -> Message {
    if (wire::name_of(request) != "Fetch") return link.exchange(request);
    return wire::Pieces{{{.is_last = ++fetches > 10'000}}};
  };
  EXPECT_HAS(error_with(endless, get), "too long a document");
}

TEST_F(LyingServer, AnIndexThatIsNotInServiceIsNotSearched) {
  const auto retired = changing<wire::State>([](auto& state) { state.in_service = false; });
  EXPECT_HAS(error_with(retired, search), "has revoked this vault's keys");
}

TEST_F(LyingServer, ARebuildNoticesADeletionThatWasLeftOut) {
  vault.add({{"both", {"c"}}});
  // The rows of all documents: three additions, then the deletion, and the new version.
  const auto hiding =
      changing<scheme::Matches>([](auto& reply) { reply.sRList.erase(reply.sRList.begin() + 3); });
  const auto rebuilding = [](bool accepts_loss) {
    return [=](Client& client) { rebuild(client, std::nullopt, accepts_loss); };
  };
  EXPECT_HAS(error_with(hiding, rebuilding(false)), "lists 4 documents and this vault has 3");
  EXPECT_HAS(error_with(hiding, rebuilding(true)), "two documents with one name");
}

}  // namespace
}  // namespace espcks::vault
