#include "leakage/history/history.hpp"

#include <gtest/gtest.h>

#include "tests/helpers/expect.hpp"
#include "tests/helpers/reports.hpp"

namespace espcks::audit {
namespace {

/// Each batch in brackets, with a triple as +1.2a for adding "a" to the second version of "1".
std::string batches_of(const std::string& workload, UpdatePolicy layer) {
  const History history = make_history(workload_from(workload), layer);
  const auto names = history.version_names();
  std::string text;
  for (const auto& batch : history.batches) {
    const auto show = [&](const scheme::Triple& triple) {
      return concat(triple.op == scheme::Op::add ? "+" : "-", names.at(triple.id),
                    printable(triple.w));
    };
    text += concat("[", listed(batch, show, SIZE_MAX), "]");
  }
  return text;
}

TEST(History, R2DeletesEachChangedVersionWholeAndAddsItUnderANewId) {
  const std::string workload =
      "add 2 b a\nadd 1 a a\ncommit\ndel 1 z\nadd 2 c\ndel 2 a\ncommit\ndel 2 b c\ncommit\ncommit";
  EXPECT_EQ(batches_of(workload, UpdatePolicy::versioned),
            "[+2a, +2b, +1a][-2a, -2b, +2.2b, +2.2c][-2.2b, -2.2c][]");  // [R2]
  EXPECT_EQ(batches_of(workload, UpdatePolicy::as_written),
            "[+2b, +2a, +1a, +1a][-1z, +2c, -2a][-2b, -2c][]");
}

TEST(History, OnlyAVaultRewritesADocumentThatKeepsItsWords) {
  const std::string workload =
      "add 1 a\ncommit\ndel 1 a\nadd 1 a\ncommit\nadd 1 a\ncommit\ndel 1 a";
  EXPECT_EQ(batches_of(workload, UpdatePolicy::versioned), "[+1a][][][-1a]");
  EXPECT_EQ(batches_of(workload, UpdatePolicy::vault),
            R"([+1a, +1\x00, +1\x001][-1a, -1\x00, -1\x001, +1.2a, +1.2\x00, +1.2\x001])"
            R"([-1.2a, -1.2\x00, -1.2\x001])");
}

TEST(History, AVaultDoesNotRewriteADocumentThatGainsAWordAndLosesIt) {
  const std::string rewritten = "add 1 a\ncommit\ndel 1 a\nadd 1 a\ncommit\n";
  EXPECT_EQ(batches_of(rewritten + "add 1 b\ndel 1 b", UpdatePolicy::vault),
            batches_of(rewritten, UpdatePolicy::vault));
}

TEST(History, ThePreconditionFailsIfASearchMeetsAPartlyDeletedDocument) {
  const auto keeps = [](const char* changes, UpdatePolicy policy = UpdatePolicy::as_written) {
    return make_history(workload_from(concat("add 1 a b\n", changes, "\nsearch a")), policy)
        .keeps_precondition;
  };
  EXPECT_TRUE(keeps("add 1 c"));
  EXPECT_FALSE(keeps("del 1 a"));
  EXPECT_TRUE(keeps("del 1 a\ndel 1 b"));
  EXPECT_FALSE(keeps("del 1 a b\nadd 1 a"));
  EXPECT_TRUE(keeps("del 1 a", UpdatePolicy::versioned));
}

TEST(History, KeepsDummiesApartFromRealSteps) {
  Workload workload = workload_from("add 1 a\nsearch a\nadd 1 b");
  workload[1].is_dummy = true;
  EXPECT_TRUE(make_history(workload, UpdatePolicy::versioned).searches[0].is_dummy);
  workload[2].is_dummy = true;
  EXPECT_HAS(testing::error_of([&] { make_history(workload, UpdatePolicy::versioned); }),
             "the id \"1\" has both dummy and real steps");
}

TEST(History, ASearchWithNoWordExpectsNothing) {
  const Workload workload{{StepKind::add, "1", {"a"}}, {StepKind::search}};
  EXPECT_EQ(make_history(workload, UpdatePolicy::versioned).searches[0].expected, Names{});
}

TEST(History, OnlyAVaultSearchesForAName) {
  const Workload workload = workload_from("add 1 a\nget 1\nget 2");
  EXPECT_TRUE(make_history(workload, UpdatePolicy::versioned).searches.empty());
  const History history = make_history(workload, UpdatePolicy::vault);
  ASSERT_EQ(history.searches.size(), 2U);
  EXPECT_EQ(history.searches[0].expected, Names{"1"});
  EXPECT_EQ(history.searches[1].expected, Names{});
}

TEST(History, ASeededIdDependsOnItsSeedNameAndVersionAlone) {
  const auto last_id = [](const char* workload, std::uint64_t seed = 1) {
    return make_seeded_history(workload_from(workload), UpdatePolicy::versioned, seed)
        .batches.back()
        .back()
        .id;
  };
  EXPECT_EQ(last_id("add 1 a"), last_id("add 2 a\nadd 1 b"));
  EXPECT_NE(last_id("add 1 a"), last_id("add 1 a", 2));
  EXPECT_NE(last_id("add 1 a"), last_id("add 1 a\ncommit\nadd 1 b"));
}

TEST(History, SeededIdsAreDistinctAndManyDifferInTheFirstOrLastByteAlone) {
  Workload workload;
  for (int i = 0; i < 2000; ++i) workload.push_back({StepKind::add, concat(i), {"a"}});
  const History history = make_seeded_history(workload, UpdatePolicy::as_written, 1);
  EXPECT_EQ(history.names.size(), 2000U);
  for (const std::size_t skipped : {0U, 15U}) {
    std::set<scheme::Id> cut;
    for (scheme::Triple triple : history.batches[0]) {
      triple.id[skipped] = 0;
      cut.insert(triple.id);
    }
    EXPECT_LT(cut.size(), 1950U);
  }
}

}  // namespace
}  // namespace espcks::audit
