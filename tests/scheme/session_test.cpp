#include "audit/run/samples.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/helpers.hpp"
#include "tests/support/parties.hpp"

namespace espcks::party {
namespace {

using namespace espcks::testing;

class Server : public ::testing::Test {
 protected:
  Server() : first(parties.update({add(1, "a"), add(1, "b")})) {}

  /// Sends the messages on a new connection. Returns why the last is refused.
  std::string refusal(const std::vector<wire::Message>& messages, Role role = Role::owner) {
    Link link = parties.connect(role);
    for (std::size_t i = 0; i + 1 < messages.size(); ++i) link.exchange(messages[i]);
    const Bytes before = parties.store.contents();
    std::string text = error_of([&] { link.exchange(messages.back()); });
    EXPECT_EQ(parties.store.contents(), before);
    return text;
  }

  void send(const scheme::OwnerState& st, const scheme::Update& update) {
    Link link = parties.connect();
    send_update(link, parties.sk, parties.param, st, update);
  }

  Parties parties;
  scheme::Update first;
  const wire::Begin begin{2, 1, 2, {{9}}};
};

TEST_F(Server, RefusesEveryUpdateFromAUser) {
  const std::set<std::string_view> of_owner{"Setup", "Begin",  "Entries", "Counts",
                                            "Cells", "Pieces", "Commit",  "Switch"};
  for (const wire::Message& message : audit::sample_messages()) {
    if (!of_owner.contains(wire::type_name(wire::encode(message)))) continue;
    EXPECT_HAS(refusal({message}, Role::user), "only the owner");
  }
}

TEST_F(Server, RefusesMessagesOutOfOrder) {
  EXPECT_HAS(refusal({wire::Commit{}}), "no batch has begun");
  EXPECT_HAS(refusal({wire::Cells{}}), "no batch has begun");
  EXPECT_HAS(refusal({wire::Ok{}}), "not a request");
  EXPECT_HAS(refusal({scheme::Probes{{{}}}}), "does not follow round 2");
  EXPECT_HAS(refusal({begin, scheme::Rows{}}), "under way");
  EXPECT_HAS(refusal({wire::Setup{parties.param}}), "already set up");
  EXPECT_HAS(refusal({wire::Hello{}}), "another vault");
  Link fresh(std::make_unique<Session>(parties.store, Role::user));
  EXPECT_HAS(error_of([&] { fresh.exchange(scheme::Rows{}); }), "starts with Hello");
}

TEST_F(Server, TakesExactlyTheAnnouncedBatch) {
  EXPECT_HAS(refusal({begin, wire::Entries{first.entries}}), "larger than");
  EXPECT_HAS(refusal({begin, wire::Counts{first.C}, wire::Commit{}}), "smaller than");
  EXPECT_HAS(refusal({begin, wire::Counts{{first.C[1], first.C[0]}}}), "not sorted");
  EXPECT_EQ(parties.search({"a", "b"}).size(), 1U);
}

TEST_F(Server, RefusesWhatIsPastALimit) {
  const scheme::Row row{first.entries[0].addr, {}};
  const scheme::Point g = crypto::power_of_g({{1}});
  EXPECT_HAS(refusal({scheme::Tokens{first.r, std::vector<scheme::FToken>(65)}}), "limit");
  EXPECT_HAS(refusal({scheme::Rows{std::vector(4097, row)}}), "too many rows");
  EXPECT_HAS(refusal({scheme::Rows{{{row.saddr, std::vector(64, g)}}}}), "limit");
  EXPECT_HAS(refusal({scheme::Rows{{row, {row.saddr, {g}}}}}), "rows differ");
  EXPECT_HAS(refusal({wire::Begin{2, wire::kMaxTriples + 1, 0, {}}}), "limit");
  EXPECT_HAS(refusal({wire::Fetch{std::vector<wire::PieceName>(2049)}}), "too many");
  const wire::Piece large{.bytes = Bytes(wire::kMaxPieceBytes + 1)};
  EXPECT_HAS(refusal({begin, wire::Pieces{{large}}}), "limit");
}

TEST_F(Server, RefusesRequestsForWhatIsNotThere) {
  const scheme::Address known = first.entries[0].addr;
  EXPECT_HAS(refusal({scheme::Rows{{{}}}}), "no entry");
  EXPECT_HAS(refusal({scheme::Rows{{{known, {scheme::Point{{2}}}}}}}), "not an element");
  EXPECT_HAS(refusal({scheme::Rows{{{known, {}}}}, scheme::Probes{{{.S = {1844}}}}}),
             "outside the filter");
  EXPECT_HAS(refusal({wire::Fetch{{{}}}}), "missing");
}

TEST_F(Server, AppliesARepeatedBatchOnce) {
  const Bytes before = parties.store.contents();
  send(parties.st, first);
  EXPECT_EQ(parties.store.contents(), before);
}

TEST_F(Server, KeepsABegunBatchNumberForItsNonce) {
  const scheme::Update update = parties.prepare({add(2, "a")});
  parties.connect().call<wire::Ok>(wire::Begin{2, 1, 2, update.r});  // and then it crashes
  EXPECT_HAS(refusal({begin}), "another copy");
  EXPECT_HAS(refusal({wire::Begin{1, 1, 2, {}}}), "another copy");
  send(parties.st, update);
  EXPECT_EQ(parties.search({"a"}).size(), 2U);
}

TEST_F(Server, SwitchesOnlyFromTheStateThatWasRebuilt) {
  const scheme::Parameters next{.vault = {{7}}};
  Link user = parties.connect(Role::user);
  Link builder = parties.connect();
  send_setup(builder, parties.sk, next, {});
  EXPECT_FALSE(builder.hello(next).in_service);
  EXPECT_HAS(refusal({wire::Hello{next.vault}}, Role::user), "another vault");
  EXPECT_HAS(refusal({wire::Hello{next.vault}, wire::Switch{parties.param.vault, 0}}),
             "changed during the rebuild");

  builder.call<wire::Ok>(wire::Switch{parties.param.vault, 1});
  EXPECT_TRUE(builder.hello(next).in_service);
  EXPECT_HAS(error_of([&] { user.exchange(scheme::Rows{}); }), "revoked");
  EXPECT_HAS(error_of([&] { parties.link.exchange(begin); }), "revoked");
}

TEST_F(Server, TakesNoUpdateOnAnIndexThatARebuildHasReplaced) {
  Parties fresh;  // its connection has sent only Setup
  const scheme::Parameters next{.vault = {{7}}};
  Link builder = fresh.connect();
  send_setup(builder, fresh.sk, next, {});
  builder.call<wire::Ok>(wire::Switch{fresh.param.vault, 0});
  EXPECT_HAS(error_of([&] { fresh.update({add(1, "a")}); }), "revoked");
}

TEST_F(Server, TellsADroppedIndexFromALaterOneWithItsId) {
  const scheme::Parameters next{.vault = {{7}}};
  Link early = parties.connect();
  Link late = parties.connect();
  send_setup(early, parties.sk, next, {});
  late.call<wire::Ok>(wire::Setup{next});
  const auto switching = [&] { early.exchange(wire::Switch{parties.param.vault, 1}); };
  EXPECT_HAS(error_of(switching), "changed during the rebuild");
  EXPECT_HAS(refusal({wire::Hello{next.vault}}), "never finished");
  parties.connect().call<wire::Ok>(wire::Setup{next});
  EXPECT_HAS(error_of([&] { late.exchange(wire::Commit{}); }), "changed during the rebuild");
  EXPECT_EQ(parties.search({"a", "b"}).size(), 1U);
}

}  // namespace
}  // namespace espcks::party
