#include <gtest/gtest.h>

#include "tests/helpers/reports.hpp"
#include "tools/refute/versus.hpp"

namespace espcks::audit {
namespace {

using scheme::Profile;
using testing::shipped_workload;

struct ShippedWitness {
  const char* name;
  FindingKind kind;
  bool is_repaired;  // by the profile of that name
};

class Witnesses : public ::testing::TestWithParam<ShippedWitness> {};

INSTANTIATE_TEST_SUITE_P(
    Shipped, Witnesses,
    ::testing::Values(ShippedWitness{"filter-bits", FindingKind::filter_bits, true},
                      ShippedWitness{"pair-result", FindingKind::pair_result, true},
                      ShippedWitness{"forward-link", FindingKind::forward_link, true},
                      ShippedWitness{"keyword-equality", FindingKind::keyword_equality, false},
                      ShippedWitness{"keyword-presence", FindingKind::keyword_presence, false},
                      ShippedWitness{"cross-tag-equality", FindingKind::cross_tag_equality, false},
                      ShippedWitness{"dead-match", FindingKind::dead_match, false},
                      ShippedWitness{"deletion-pairing", FindingKind::dead_match, false},
                      ShippedWitness{"unasked-pair", FindingKind::cross_tag_equality, false},
                      ShippedWitness{"new-keyword", FindingKind::sizes, false},
                      ShippedWitness{"sizes", FindingKind::sizes, false},
                      ShippedWitness{"sizes-of-query", FindingKind::sizes, false}));

TEST_P(Witnesses, HaveEqualLeakageAndAreToldApart) {
  const auto [name, kind, is_repaired] = GetParam();
  const Workload first = shipped_workload(concat("witnesses/", name, ".1.txt"));
  const Workload second = shipped_workload(concat("witnesses/", name, ".2.txt"));
  const Distinction paper =
      distinguish(first, second, Profile::paper, 200, {LeakageFunction::paper});
  EXPECT_TRUE(paper.has_equal_leakage && paper.equal_by_triple_clock) << name;
  EXPECT_GE(paper.advantage.at(kind), 0.95) << name;
  const Distinction repaired =
      distinguish(first, second, Profile::repaired, 200, {LeakageFunction::paper});
  EXPECT_TRUE(repaired.has_equal_leakage) << name;
  // R2 drops the repeated triple of `filter-bits`, so there the two batches differ in size.
  EXPECT_EQ(repaired.equal_by_triple_clock, kind != FindingKind::filter_bits) << name;
  EXPECT_NEAR(repaired.advantage.at(kind), is_repaired ? 0 : 1, 0.05) << name;
}

TEST(Witness, TheUploadOrderIsOneOnlyIfABatchHasOneTimestamp) {
  const Workload first = shipped_workload("witnesses/upload-order.1.txt");
  const Workload second = shipped_workload("witnesses/upload-order.2.txt");
  const Distinction paper =
      distinguish(first, second, Profile::paper, 200, {LeakageFunction::paper});
  EXPECT_TRUE(paper.has_equal_leakage);
  EXPECT_FALSE(paper.equal_by_triple_clock);
  EXPECT_EQ(paper.advantage.at(FindingKind::upload_order), 1);
  EXPECT_FALSE(
      distinguish(first, second, Profile::repaired, 200, {LeakageFunction::paper}).is_witness());
}

TEST(Witness, ABatchsSizeShowsIfEachTripleIsAnUpdate) {
  const auto is_equal_by_triple = [](const char* first, const char* second) {
    const Distinction result = distinguish(workload_from(first), workload_from(second),
                                           Profile::paper, 1, {LeakageFunction::paper});
    EXPECT_TRUE(result.has_equal_leakage) << first;
    return result.equal_by_triple_clock;
  };
  EXPECT_FALSE(is_equal_by_triple("add 3 a c", "add 3 c"));
  EXPECT_FALSE(is_equal_by_triple("add 1 a b\nsearch x\nadd 2 a", "add 1 a\nsearch x\nadd 2 a b"));
  EXPECT_TRUE(is_equal_by_triple("add 3 a c", "add 1 c\nadd 2 c"));
}

TEST(Witness, PaddedCountersEndTheOneOfANewKeyword) {
  const Distinction result =
      distinguish(shipped_workload("witnesses/new-keyword.1.txt"),
                  shipped_workload("witnesses/new-keyword.2.txt"), Profile::repaired, 20,
                  {.leakage = LeakageFunction::paper, .keyword_bound = 2});
  EXPECT_TRUE(result.has_equal_leakage);
  for (const auto& [kind, advantage] : result.advantage) EXPECT_EQ(advantage, 0) << name_of(kind);
}

// The remarks that follow Propositions 2 and 6 of the note, and the one on edits.
TEST(Witness, DeletionsAloneTieAnUpdateToASearch) {
  const std::string start = "add 1 a b c\nadd 2 b c\nadd 3 b c\ncommit\ndel 1 a\nsearch a b\n";
  const Distinction result =
      distinguish(workload_from(start + "del 1 b"), workload_from(start + "del 1 c"),
                  Profile::paper, 20, {LeakageFunction::paper});
  EXPECT_TRUE(result.has_equal_leakage && result.equal_by_triple_clock);
  EXPECT_EQ(result.advantage.at(FindingKind::forward_link), 1);
}

TEST(Witness, AfterPartialDeletionsTwoMatchesMayBothBeAdditions) {
  const Report report =
      audit_workload(workload_from("add 1 a b\nadd 2 a b\ncommit\ndel 1 b\ndel 2 b\nsearch a b"),
                     Profile::paper, {});
  const auto& [allowed, seen, beyond] = report.comparison.searches.at(0);
  EXPECT_TRUE(allowed.paper.time_db.empty());
  EXPECT_EQ(allowed.paper.upd, (std::vector<std::size_t>{1, 1}));
  EXPECT_TRUE(seen && std::ranges::all_of(seen->rows, &CorrectedLeakage::Row::matches));
}

TEST(Witness, AnEditSendsNothingOrTheWholeDocument) {
  const auto triples_for = [](const std::string& edit) {
    return make_history(workload_from("add 1 a\nadd 2 b\ncommit\n" + edit), UpdatePolicy::versioned)
        .batches.at(1)
        .size();
  };
  EXPECT_EQ(triples_for("add 1 a"), 0U);
  EXPECT_EQ(triples_for("add 1 b"), 3U);
}

TEST(Witness, NoObserverTellsAHistoryFromItself) {
  const Workload workload = shipped_workload("table3.txt");
  for (const auto& [kind, advantage] :
       distinguish(workload, workload, Profile::repaired, 20, {LeakageFunction::paper}).advantage) {
    EXPECT_EQ(advantage, 0) << name_of(kind);
  }
  EXPECT_FALSE(distinguish(workload, shipped_workload("dead-match.txt"), Profile::paper, 1,
                           {LeakageFunction::paper})
                   .has_equal_leakage);
}

// The row that matches is the first in one and the second in the other, and nothing is deleted.
TEST(Witness, WhichRowIsTheResultIsGrantedToThePaper) {
  const std::string rest = "add 4 b\nadd 5 b\nsearch a b";
  const Distinction result = distinguish(workload_from("add 1 z\nadd 2 a b\nadd 3 a\n" + rest),
                                         workload_from("add 1 a\nadd 2 a b\nadd 3 z\n" + rest),
                                         Profile::repaired, 5, {LeakageFunction::paper});
  EXPECT_FALSE(result.has_equal_leakage);
  EXPECT_FALSE(result.is_witness());
}

}  // namespace
}  // namespace espcks::audit
