#include "tests/helpers/expect.hpp"
#include "tests/helpers/formulas.hpp"
#include "tests/helpers/helpers.hpp"
#include "tests/helpers/parties.hpp"

namespace espcks::scheme {
namespace {

using namespace espcks::testing;

std::set<Position> set_bits(const BloomFilter& filter) {
  std::set<Position> bits;
  for (Position l = 0; l < filter.size(); ++l) {
    if (filter[l] == 1) bits.insert(l);
  }
  return bits;
}

void expect_stored_filter(Parties& parties, std::uint32_t filter, const MasterKey& key) {
  const auto database = parties.database();
  ASSERT_EQ(database->count_of_cells(filter), parties.st.BF.size());
  for (Position l = 0; l < parties.st.BF.size(); ++l) {
    const scheme::CellPlace place{filter, l};
    ASSERT_EQ(database->cells_at({&place, 1}).at(0), cell_of(key, parties.st.BF[l], l)) << l;
  }
}

TEST(Setup, DrawsSixKeysInOrder) {
  crypto::SeededRandom random(7);
  crypto::SeededRandom same(7);
  const Keys sk = setup_keys(random);  // [A1.4-7] [A1.9] [SHVE.Setup] [LFKA.KeyGen]
  for (const auto key : {sk.K_T.expose(), sk.K_X.expose(), sk.K_Y.expose(), sk.K_Z.expose(),
                         sk.K.expose(), sk.msk.expose()}) {
    EXPECT_EQ(to_hex(key), to_hex(same.draw<crypto::Digest>()));
  }
}

TEST(Setup, PaperSendsAnEncryptedEmptyFilter) {
  Parties parties(Profile::paper, 100);
  EXPECT_TRUE(parties.st.Cnt.empty());  // [A1.1]
  EXPECT_EQ(parties.link.hello(parties.param).entries, 0U);
  EXPECT_EQ(parties.st.BF.size(), 2880U);  // [A1.2]
  EXPECT_TRUE(set_bits(parties.st.BF).empty());
  expect_stored_filter(parties, 0, parties.sk.msk);  // [A1.8] [A1.10-11] [SHVE.Enc]
}

TEST(Setup, RepairedHasNoFilterYet) {
  EXPECT_EQ(Parties().database()->count_of_cells(0), 0U);  // [R1]
}

TEST(Update, CountsEveryTripleOfAKeyword) {
  Parties parties;
  parties.update({add(1, "a"), add(2, "a"), add(1, "b")});  // [A2.4-9]
  parties.update({del(1, "a")});
  EXPECT_EQ(parties.st.Cnt, (Counters{{"a", 3}, {"b", 1}}));
  EXPECT_EQ(parties.st.batch, 2U);
  EXPECT_EQ(parties.st.triples, 4U);
}

TEST(Update, EntriesFollowTheFormulas) {
  Parties parties(Profile::paper);
  const Keys& sk = parties.sk;
  const std::vector L{add(1, "a"), add(1, "b"), del(1, "b"), del(2, "a")};
  const std::array<std::uint64_t, 4> cnt{1, 1, 2, 2};
  const Update update = parties.update(L);
  ASSERT_EQ(update.entries.size(), L.size());  // [A2.2-3] [A2.22]
  EXPECT_EQ(to_hex(L[0].id_op()), "0100000000000000000000000000000001");
  EXPECT_EQ(to_hex(L[3].id_op()), "0200000000000000000000000000000000");
  for (std::size_t i = 0; i < L.size(); ++i) {
    const auto& [addr, val, alpha] = update.entries[i];
    EXPECT_EQ(addr, address_of(sk, L[i].w, cnt.at(i)));  // [A2.11-12]
    const auto pad = Prf(sk.K_T)(Tuple("pad", L[i].w, cnt.at(i)));
    EXPECT_EQ(masked(val, pad), L[i].id_op());  // [A2.13-14] [E6]
    const Scalar z = F_p(sk.K_Z, "z", L[i].w, cnt.at(i));
    EXPECT_EQ(alpha * z, F_p(sk.K_Y, "y", L[i].id_op()));  // [A2.15-16]

    const Stored stored = parties.database()->find(addr).value_or(Stored{});  // [A2.26-30]
    EXPECT_EQ(std::tuple(stored.val, stored.alpha, stored.batch), std::tuple(val, alpha, 1U));
  }
}

TEST(Update, PaperKeepsOneFilterWithEveryCrossTag) {
  Parties parties(Profile::paper);
  std::set<Position> expected;
  for (const Triple& triple : {add(1, "a"), del(2, "b")}) {
    parties.update({triple});
    expected.merge(hinds_of(xtag_of(parties.sk, triple), 2880));  // [A1.3] [A2.17-21]
    EXPECT_EQ(set_bits(parties.st.BF), expected);
    expect_stored_filter(parties, 0, parties.sk.msk);  // [A2.25] [A2.31]
  }
}

TEST(Update, TheFilterHoldsItsCrossTagsAndNoOther) {
  Parties parties;
  parties.update({add(1, "a")});
  EXPECT_TRUE(parties.st.BF.contains(xtag_of(parties.sk, add(1, "a"))));
  EXPECT_FALSE(parties.st.BF.contains(xtag_of(parties.sk, del(1, "a"))));
  const Position l = *set_bits(parties.st.BF).begin();
  parties.st.BF.bytes()[l / 8] ^= static_cast<std::uint8_t>(1U << (l % 8));
  EXPECT_FALSE(parties.st.BF.contains(xtag_of(parties.sk, add(1, "a"))));
}

TEST(Update, RepairedGivesEachBatchItsOwnFilterAndKey) {
  Parties parties;
  for (const std::uint32_t batch : {1U, 2U}) {
    const Triple triple = add(static_cast<std::uint8_t>(batch), "a");
    parties.update({triple});
    EXPECT_EQ(set_bits(parties.st.BF), hinds_of(xtag_of(parties.sk, triple), 1844));  // [R1]
    expect_stored_filter(parties, batch,
                         Prf(parties.sk.msk).derive<MasterKey>(Tuple("filter", batch)));
  }
  parties.update(std::vector(100, add(3, "b")));
  EXPECT_EQ(parties.database()->count_of_cells(3), 2880U);
  EXPECT_EQ(parties.database()->count_of_cells(1), 1844U);
}

TEST(Update, ReencryptsEveryCounterUnderANewNonce) {
  Parties parties;
  const Update first = parties.update({add(1, "a"), add(1, "b")});
  const Update second = parties.update({add(2, "c")});
  EXPECT_NE(first.r, second.r);  // [A2.23]
  const Counters all{{"a", 1}, {"b", 1}, {"c", 1}};
  EXPECT_EQ(second.C,
            lfka::freq_setup(parties.sk.K, all, second.r, {}));  // [A2.1] [A2.10] [A2.24] [E1]
  ASSERT_EQ(parties.database()->count_of_ecnts(), 3U);           // [E3]
  EXPECT_EQ(parties.database()->ecnt_at(2), second.C[2]);
}

TEST(Update, RepairedSendsEntriesAndCountersSorted) {
  std::vector<Triple> L;
  for (std::uint8_t id = 0; id < 30; ++id) L.push_back(add(id, std::to_string(id)));
  const Update update = Parties().update(L);
  EXPECT_TRUE(std::ranges::is_sorted(update.entries, {}, &Entry::addr));  // [R3]
  EXPECT_TRUE(std::is_sorted(update.C.begin(), update.C.end()));          // [E8]
}

TEST(Update, PaperRefusesToPassItsCapacityAndChangesNothing) {
  Parties parties(Profile::paper, 3);
  parties.update({add(1, "a"), add(2, "a")});
  EXPECT_HAS(error_of([&] { parties.update({add(3, "a"), add(4, "a")}); }),
             "capacity is 3 triples and this update needs 4");  // [E9]
  parties.update({add(3, "a")});
  EXPECT_EQ(parties.search({"a"}).size(), 3U);
}

TEST(Update, PadsTheCountersToTheTriplesSoFarOrTheBound) {
  Parties parties;
  parties.st.B = 4;
  EXPECT_EQ(parties.update({}).C.size(), 0U);
  const Update first = parties.update({add(1, "a"), add(2, "a"), add(3, "a")});
  std::vector<Ecnt> expected = lfka::freq_setup(parties.sk.K, {{"a", 3}}, first.r);
  for (const std::uint64_t i : {1U, 2U})
    expected.push_back(leading<Ecnt>(Prf(parties.sk.K).wide(Tuple("dummy", first.r, i))));
  std::sort(expected.begin(), expected.end());
  EXPECT_EQ(first.C, expected);  // [R4]
  EXPECT_EQ(parties.update({add(4, "a"), add(4, "b")}).C.size(), 4U);
  EXPECT_EQ(parties.search({"a", "b"}), std::set{testing::id_of(4)});
}

TEST(Update, RefusesToPassTheBoundOnKeywordsAndChangesNothing) {
  Parties parties;
  parties.st.B = 1;
  EXPECT_HAS(error_of([&] { parties.update({add(1, "a"), add(1, "b")}); }),
             "would have 2 keywords");
  parties.update({add(2, "b")});
  EXPECT_EQ(parties.search({"b"}), std::set{testing::id_of(2)});
}

TEST(Update, ABatchThatIsMadeAgainHasTheSameDummiesAndTheNextHasNone) {
  Parties parties;
  parties.st.B = 100;
  const std::vector L(5, add(1, "a"));
  OwnerState recorded = parties.st;
  const Update first = parties.prepare(L);
  EXPECT_EQ(update(parties.sk, parties.param, recorded, L, first.r, {}).C, first.C);
  for (const Ecnt& later : parties.prepare({}).C) EXPECT_EQ(std::ranges::count(first.C, later), 0);
}

TEST(Update, ThreadsChangeNothing) {
  std::vector<Triple> L;
  for (int i = 0; i < 1500; ++i)
    L.push_back(add(static_cast<std::uint8_t>(i), std::to_string(i % 97)));
  Parties one;
  OwnerState st = one.st;
  const Update serial = one.prepare(L);
  const Update parallel = update(one.sk, one.param, st, L, serial.r, Workers(4));
  EXPECT_EQ(wire::encode(wire::Entries{parallel.entries}),
            wire::encode(wire::Entries{serial.entries}));
  EXPECT_EQ(parallel.C, serial.C);
  EXPECT_EQ(set_bits(st.BF), set_bits(one.st.BF));
}

}  // namespace
}  // namespace espcks::scheme
