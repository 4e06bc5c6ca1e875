#include "scheme/fuzzing/samples.hpp"
#include "tests/helpers/expect.hpp"
#include "tests/helpers/helpers.hpp"
#include "tests/helpers/parties.hpp"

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
  EXPECT_HAS(error_of([&] { fresh.exchange(wire::Fetch{}); }), "starts with Hello");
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
  EXPECT_HAS(refusal({scheme::Tokens{first.r, {}}}), "limit");
  EXPECT_HAS(refusal({scheme::Rows{std::vector(4097, row)}}), "too many rows");
  EXPECT_HAS(refusal({scheme::Rows{{{row.saddr, std::vector(64, g)}}}}), "limit");
  EXPECT_HAS(refusal({scheme::Rows{{row, {row.saddr, {g}}}}}), "rows differ");
  EXPECT_HAS(refusal({wire::Begin{2, wire::kMaxTriples + 1, 0, {}}}), "limit");
  EXPECT_HAS(refusal({wire::Fetch{std::vector<wire::PieceName>(2049)}}), "too many");
  const wire::Piece large{.bytes = Bytes(wire::kMaxPieceBytes + 1)};
  EXPECT_HAS(refusal({begin, wire::Pieces{{large}}}), "limit");
}

TEST_F(Server, TakesWhatIsAtALimit) {
  const scheme::Row row{first.entries[0].addr, {}};
  const wire::Piece large{.bytes = Bytes(wire::kMaxPieceBytes)};
  EXPECT_EQ(refusal({scheme::Rows{std::vector(4096, row)}}), "no error");
  parties.connect().call<wire::Ok>(wire::Begin{2, wire::kMaxTriples, 0, begin.r});
  EXPECT_EQ(refusal({wire::Begin{2, 1, 3, begin.r}, wire::Pieces{{large}}}), "no error");
  EXPECT_HAS(refusal({wire::Begin{2, 1, 4, begin.r}}), "more keywords than entries");
}

TEST_F(Server, SetsUpOnlyWhatItCanHold) {
  using scheme::Profile;
  EXPECT_HAS(refusal({wire::Setup{{{}, Profile::odxt, 1}}}), "for audits only");
  EXPECT_HAS(refusal({wire::Setup{{{}, Profile::repaired, 1}}}), "takes no capacity");
  EXPECT_HAS(refusal({wire::Setup{{{}, Profile::paper, wire::kMaxTriples + 1}}}), "past the limit");
  EXPECT_HAS(refusal({begin, wire::Setup{}}), "under way");
  EXPECT_HAS(refusal({begin, wire::Hello{}}), "under way");
  parties.connect().call<wire::Ok>(wire::Setup{{{}, Profile::paper, wire::kMaxTriples}});
  Parties paper(Profile::paper, 5);
  EXPECT_HAS(error_of([&] { paper.link.exchange(wire::Begin{1, 6, 0, {}}); }), "capacity");
  paper.link.call<wire::Ok>(wire::Begin{1, 5, 0, {}});
}

TEST_F(Server, CommitsNoBatchThatLacksAPart) {
  const wire::Message entries = wire::Entries{{first.entries[0]}};
  const wire::Message counts = wire::Counts{first.C};
  const wire::Message cells = wire::Cells{std::vector<scheme::Cell>(1844)};
  EXPECT_HAS(refusal({begin, entries, counts, wire::Commit{}}), "smaller than");
  EXPECT_HAS(refusal({begin, entries, cells, wire::Commit{}}), "smaller than");
  EXPECT_HAS(refusal({begin, counts, cells, wire::Commit{}}), "smaller than");
  EXPECT_HAS(refusal({wire::Begin{2, 2, 2, begin.r}, cells, wire::Commit{}}), "smaller than");
  EXPECT_HAS(refusal({wire::Begin{2, 0, 1, begin.r}, counts}), "larger than");
  const wire::Cells all_but_one{std::vector<scheme::Cell>(1843)};
  EXPECT_HAS(refusal({begin, counts, all_but_one, wire::Commit{}}), "smaller than");
  EXPECT_HAS(refusal({begin, cells, cells}), "larger than");
  EXPECT_HAS(refusal({begin, wire::Counts{{first.C[0]}}, wire::Counts{{first.C[0]}}}),
             "not sorted");
}

TEST_F(Server, CommitsOnlyTheFirstOfTwoCopiesOfABatch) {
  std::array links{parties.connect(), parties.connect()};
  for (Link& link : links) {
    link.call<wire::Ok>(wire::Begin{2, 0, 0, {}});
    link.call<wire::Ok>(wire::Cells{std::vector<scheme::Cell>(1844)});
  }
  links[0].call<wire::Ok>(wire::Commit{});
  EXPECT_HAS(error_of([&] { links[1].exchange(wire::Commit{}); }), "came first");
}

TEST_F(Server, ForgetsABatchOrASearchThatHasEnded) {
  const scheme::Rows rows{{{first.entries[0].addr, {}}}};
  const auto after = [&](const std::vector<wire::Message>& messages, const wire::Message& last) {
    Link link = parties.connect();
    for (const wire::Message& message : messages) error_of([&] { link.exchange(message); });
    return error_of([&] { link.exchange(last); });
  };
  const scheme::Probes probes{{{}}};
  EXPECT_EQ(after({rows}, probes), "no error");
  EXPECT_HAS(after({rows, probes}, probes), "does not follow");
  EXPECT_HAS(after({rows, wire::Ok{}}, probes), "does not follow");
  EXPECT_HAS(after({rows, wire::Hello{parties.param.vault}}, probes), "does not follow");
  EXPECT_HAS(after({rows, wire::Setup{}, wire::Commit{}}, probes), "does not follow");
  EXPECT_HAS(after({begin, wire::Ok{}}, wire::Cells{}), "no batch has begun");
}

TEST_F(Server, AnswersAFetchWithThePiecesThatFit) {
  const wire::Piece large{.bytes = Bytes(wire::kMaxPieceBytes)};
  const wire::Piece one{{.index = 1}, true, Bytes(1)};
  const scheme::Update update = parties.prepare({});
  send_update(parties.link, parties.sk, parties.param, parties.st, update, {large, one});
  const auto fetched = [&](std::vector<wire::PieceName> names) {
    return parties.link.call<wire::Pieces>(wire::Fetch{std::move(names)}).pieces.size();
  };
  EXPECT_EQ(fetched({large.name, large.name, large.name, one.name, {.index = 9}}), 3U);
  EXPECT_EQ(fetched(std::vector(2048, one.name)), 2048U);
}

TEST_F(Server, DropsARebuildThatAnUpdateOvertakes) {
  const scheme::Parameters next{.vault = {{7}}};
  EXPECT_HAS(refusal({wire::Switch{parties.param.vault, 1}}), "already in service");
  Link builder = parties.connect();
  send_setup(builder, parties.sk, next, {});
  EXPECT_HAS(refusal({wire::Hello{next.vault}, wire::Switch{next.vault, 0}}), "changed during");
  EXPECT_HAS(refusal({wire::Hello{next.vault}, wire::Switch{{{8}}, 1}}), "changed during");
  parties.update({});
  EXPECT_HAS(error_of([&] { builder.exchange(scheme::Rows{}); }), "changed during");
  EXPECT_HAS(refusal({wire::Hello{next.vault}}), "another vault");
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
  EXPECT_TRUE(parties.store.in_service() == next.vault);
  EXPECT_HAS(error_of([&] { user.exchange(scheme::Rows{}); }), "revoked");
  EXPECT_HAS(error_of([&] { parties.link.exchange(begin); }), "revoked");
  send_setup(parties.link, parties.sk, parties.param, {});
  parties.link.call<wire::Ok>(wire::Switch{next.vault, 0});
  EXPECT_HAS(error_of([&] { builder.exchange(scheme::Rows{}); }), "revoked");
}

TEST_F(Server, TakesNoUpdateOnAnIndexThatARebuildHasReplaced) {
  Parties fresh;  // its connection has sent only Setup
  const scheme::Parameters next{.vault = {{7}}};
  Link builder = fresh.connect();
  Link other_owner = fresh.connect();
  send_setup(builder, fresh.sk, next, {});
  builder.call<wire::Ok>(wire::Switch{fresh.param.vault, 0});
  EXPECT_HAS(error_of([&] { other_owner.exchange(begin); }), "revoked");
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
