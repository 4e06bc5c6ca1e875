#include "tests/helpers/expect.hpp"
#include "tests/helpers/formulas.hpp"
#include "tests/helpers/helpers.hpp"
#include "tests/helpers/parties.hpp"

namespace espcks::scheme {
namespace {

using namespace espcks::testing;
using Ids = std::set<Id>;

/// "m" is the rarest word. Its rows are add 1, add 2, add 3 and del 3; all but the second match.
class Search : public ::testing::TestWithParam<Profile> {
 protected:
  Search() {
    for (std::uint8_t id = 1; id <= 6; ++id) {
      std::vector<Triple> L{add(id, "a")};
      if (id <= 3) L.push_back(add(id, "m"));
      if (id != 2) L.push_back(add(id, "z"));
      parties.update(L);
    }
    r = parties.update({del(3, "a"), del(3, "m"), del(3, "z")}).r;
  }

  Rows rows() { return round_2(make_rows(sk, plan, range, {}), parties.random); }
  Positions positions() { return parties.link.call<Positions>(rows()); }
  Probes probes(const Positions& reply) {
    return round_3(sk, parties.param, range, reply, parties.random);
  }
  Matches matches() { return parties.link.call<Matches>(probes(positions())); }

  Parties parties{GetParam()};
  const Keys& sk = parties.sk;
  Nonce r{};
  const Query Q{"a", "m", "z"};
  const Plan plan{{"m", 4}, {"a", "z"}};
  const RowRange range{1, 4};
};

INSTANTIATE_TEST_SUITE_P(Both, Search, ::testing::Values(Profile::paper, Profile::repaired));

TEST_P(Search, Round1FindsTheRarestKeyword) {
  const Tokens tokens = round_1(sk, Q, r);
  std::set<FToken> expected;
  for (const Keyword& w : Q) expected.insert(leading<FToken>(Prf(sk.K).wide(Tuple("f1", r, w))));
  EXPECT_EQ(tokens.T, std::vector(expected.begin(), expected.end()));  // [A3.1-4] [LFKA.TokenGen]

  const auto reply = parties.link.call<Frequencies>(tokens);  // [A3.5-7] [LFKA.FreqFind]
  ASSERT_EQ(reply.Delta.size(), 3U);
  const Plan found = plan_search(sk, Q, r, reply);  // [A3.8-9]
  EXPECT_EQ(std::tie(found.s_term.w, found.s_term.cnt), std::tie(plan.s_term.w, plan.s_term.cnt));
  EXPECT_EQ(found.x_terms, plan.x_terms);
}

TEST_P(Search, CountersFollowTheFormula) {
  const auto reply = parties.link.call<Frequencies>(round_1(sk, {"m"}, r));
  auto expected = leading<Ecnt>(Prf(sk.K).wide(Tuple("f1", r, "m")));
  crypto::add_mod_2_256(std::span(expected).last<32>(), Prf(sk.K)(Tuple("f2", "m", r)));
  crypto::add_mod_2_256(std::span(expected).last<32>(), crypto::Digest{{4}});
  EXPECT_EQ(reply.Delta.at(0).ecnt, expected);  // [LFKA.FreqSetup]
}

TEST_P(Search, TokensAreSorted) {
  const auto T = round_1(sk, {"a", "b", "c", "d", "e", "f", "g", "h", "i"}, r).T;
  EXPECT_TRUE(std::is_sorted(T.begin(), T.end()));  // [E8]
}

TEST_P(Search, Round2SendsEachRowsAddressAndXtokens) {
  const Rows request = rows();
  ASSERT_EQ(request.rows.size(), 4U);  // [A3.10-11] [A3.19]
  for (std::uint64_t j = 1; j <= 4; ++j) {
    const Row& row = request.rows[j - 1];
    EXPECT_EQ(row.saddr, address_of(sk, "m", j));  // [A3.12-13] [E5]
    const auto xtoken = [&](const char* w) {
      return crypto::power_of_g(F_p(sk.K_Z, "z", "m", j) * F_p(sk.K_X, "x", w));
    };
    EXPECT_EQ(std::multiset(row.xtokens.begin(), row.xtokens.end()),
              (std::multiset{xtoken("a"), xtoken("z")}));  // [A3.14-17]
  }
}

TEST_P(Search, XtokensAreShuffled) {
  std::set<std::vector<Point>> orders;
  for (int i = 0; i < 20; ++i) orders.insert(rows().rows[0].xtokens);
  EXPECT_EQ(orders.size(), 2U);  // [A3.18]
}

TEST_P(Search, ServerReturnsThePositionsOfEachRowsCrossTags) {
  const Positions reply = positions();  // [A3.20-24] [A3.33-34]
  const std::array triples{add(1, ""), add(2, ""), add(3, ""), del(3, "")};
  const std::array<std::uint32_t, 4> batches{1, 2, 3, 7};
  const bool is_paper = GetParam() == Profile::paper;
  ASSERT_EQ(reply.vBFind.size(), 4U);
  for (std::size_t j = 0; j < 4; ++j) {
    std::set<Position> expected;
    for (const Keyword& w : plan.x_terms) {  // [A3.25-30] [A3.31-32]
      const Point xtag = xtag_of(sk, {triples.at(j).op, triples.at(j).id, w});
      expected.merge(hinds_of(xtag, is_paper ? 2880 : 1844));
    }
    EXPECT_EQ(reply.vBFind[j].hinds, std::vector(expected.begin(), expected.end()));
    EXPECT_EQ(reply.vBFind[j].filter, is_paper ? 0 : batches.at(j));  // [R1]
  }
}

TEST_P(Search, RepeatedPositionsDoNotCancel) {
  const Row row = rows().rows[0];
  EXPECT_EQ(positions_of(row, Scalar{{1}}, 2), (std::vector<Position>{0, 1}));  // [E10]
}

TEST_P(Search, Round3RequiresAOneAtEachPositionUnderAFreshKey) {
  const Positions reply = positions();
  const Probes request = probes(reply);
  ASSERT_EQ(request.sBFList.size(), 4U);  // [A3.35-37] [A3.42-43]
  std::set<Cell> keys;
  for (std::size_t j = 0; j < 4; ++j) {
    const auto& [d0, d1, S] = request.sBFList[j];
    EXPECT_EQ(S, reply.vBFind[j].hinds);
    const MasterKey key = filter_key(sk, parties.param, reply.vBFind[j].filter);
    Cell K_0 = d0;
    for (const Position l : S) K_0 = masked(K_0, cell_of(key, 1, l));  // [A3.38-41]
    EXPECT_EQ(d1, crypto::sym_enc(K_0, Cell{}));                       // [SHVE.KeyGen]
    EXPECT_EQ(d0.size(), 16U);                                         // [E11]
    keys.insert(K_0);
  }
  EXPECT_EQ(keys.size(), 4U);
}

TEST_P(Search, ServerReturnsExactlyTheMatchingRows) {
  std::vector<std::uint32_t> matched;
  for (const Match& match : matches().sRList) {  // [A3.44-49] [A3.50-52] [SHVE.Query]
    matched.push_back(match.row);
    const auto stored = parties.database()->find(address_of(sk, "m", match.row + 1));
    EXPECT_EQ(match.sval, stored.value_or(Stored{}).val);
  }
  EXPECT_EQ(matched, (std::vector<std::uint32_t>{0, 2, 3}));
}

TEST_P(Search, AdditionsEnterTheAnswerAndDeletionsLeaveIt) {
  Matches reply = matches();
  Ids answer;
  apply_matches(sk, plan, range, reply, answer);  // [A3.59-62]
  EXPECT_EQ(answer, Ids{id_of(1)});
  reply.sRList.pop_back();
  apply_matches(sk, plan, range, reply, answer);  // [A3.54-58]
  EXPECT_EQ(answer, (Ids{id_of(1), id_of(3)}));
  EXPECT_EQ(parties.search(Q), Ids{id_of(1)});  // [A3.53]
}

TEST_P(Search, OneWordAbsentWordsAndEmptyBatchesWork) {
  parties.update({});
  EXPECT_EQ(parties.search({"m"}), (Ids{id_of(1), id_of(2)}));
  EXPECT_EQ(parties.search({"m", "never"}), Ids{});  // [E8]
  EXPECT_EQ(parties.search({"never"}), Ids{});
  EXPECT_EQ(Parties(GetParam()).search({"m"}), Ids{});
  EXPECT_HAS(error_of([&] { parties.search({}); }), "no word");
}

TEST_P(Search, AnOldNonceRestartsTheSearch) {
  party::Link user = parties.connect(party::Role::user);
  wire::State state = user.hello(parties.param);
  const Nonce newer = parties.update({add(9, "m")}).r;
  EXPECT_EQ(party::search(user, sk, state, {"m"}, parties.random).size(), 3U);  // [E4]
  EXPECT_EQ(state.r, newer);
}

TEST_P(Search, AnUpdateAfterRound1DoesNotChangeTheAnswer) {
  const Positions reply = positions();
  party::Link owner = parties.connect();
  const Update update = parties.prepare({del(1, "a"), del(1, "m"), del(1, "z")});
  party::send_update(owner, sk, parties.param, parties.st, update);
  Ids answer;
  apply_matches(sk, plan, range, parties.link.call<Matches>(probes(reply)), answer);
  EXPECT_EQ(answer, Ids{id_of(1)});
  EXPECT_EQ(parties.search(Q), Ids{});
}

TEST_P(Search, UserRefusesRepliesThatCannotBeRight) {
  Positions repeated = positions();
  repeated.vBFind[0].hinds[1] = repeated.vBFind[0].hinds[0];
  EXPECT_HAS(error_of([&] { probes(repeated); }), "repeat");
  EXPECT_HAS(error_of([&] { probes({}); }), "wrong rows");

  const Match good = matches().sRList.at(0);
  const auto failure = [&](const std::vector<Match>& sRList) {
    Ids answer;
    return error_of([&] { apply_matches(sk, plan, range, {sRList}, answer); });
  };
  EXPECT_HAS(failure({good, good}), "wrong rows");
  EXPECT_HAS(failure({{4, good.sval}}), "wrong rows");
  Match bad_op = good;
  bad_op.sval.back() ^= 2U;
  EXPECT_HAS(failure({bad_op}), "does not decrypt");

  auto counts = parties.link.call<Frequencies>(round_1(sk, Q, r));
  counts.Delta[0].ecnt.back() ^= 1U;
  EXPECT_HAS(error_of([&] { plan_search(sk, Q, r, counts); }), "does not decrypt");
}

TEST(Frames, LongListsTravelInSeveral) {
  Parties parties;
  std::vector<Triple> L;
  Ids expected;
  for (std::uint32_t n = 0; n < 4200; ++n) {
    Id id{};
    std::ranges::copy(big_endian(n), id.begin());
    L.push_back({Op::add, id, "s"});
    L.push_back({Op::add, id, std::to_string(n)});
    L.push_back({Op::add, id, "+" + std::to_string(n)});
    expected.insert(id);
  }
  L.push_back({Op::del, *expected.begin(), "s"});
  expected.erase(expected.begin());
  const Update update = parties.update(L);
  ASSERT_GT(update.C.size(), wire::Counts::kPerFrame);
  ASSERT_GT(expected.size(), wire::rows_per_frame(0));
  EXPECT_EQ(parties.search({"s"}), expected);
  EXPECT_EQ(parties.search({"4199", "+4199", "s"}), Ids{*expected.rbegin()});
}

TEST(Frames, TheWidestQueryFits) {
  Parties parties;
  std::vector<Triple> L;
  Query Q;
  for (std::size_t w = 0; w < wire::kMaxTerms; ++w) {
    Q.insert(std::to_string(w));
    for (std::uint8_t id = 0; id < 67; ++id) L.push_back(add(id, std::to_string(w)));
  }
  parties.update(L);
  EXPECT_EQ(parties.search(Q).size(), 67U);
  Q.insert("one more");
  EXPECT_HAS(error_of([&] { parties.search(Q); }), "the limit is 64");
}

}  // namespace
}  // namespace espcks::scheme
