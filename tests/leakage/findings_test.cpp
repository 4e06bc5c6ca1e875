#include "leakage/functions.hpp"
#include "leakage/parties/profiles.hpp"
#include "scheme/crypto/seeded_random.hpp"
#include "support/text.hpp"
#include "tests/helpers/expect.hpp"
#include "tests/helpers/helpers.hpp"
#include "tests/helpers/reports.hpp"

namespace espcks::audit {
namespace {

using scheme::Profile;
using testing::shipped_workload;

Report audit(const std::string& name, Profile profile,
             LeakageFunction leakage = LeakageFunction::paper) {
  return audit_workload(shipped_workload(name), profile, {.leakage = leakage});
}

Kinds kinds(const std::string& name, Profile profile) {
  return kinds_of(audit(name, profile).findings());
}

TEST(Findings, Table3AnswersOneInEveryProfile) {
  for (const Profile profile : kProfiles) {
    EXPECT_EQ(audit("table3.txt", profile).answer_to(0), Names{"1"});
  }
}

TEST(Findings, F1TheServerCountsEachRowsXTerms) {
  for (const Profile profile : {Profile::paper, Profile::odxt}) {
    const Report report = audit("table3.txt", profile);
    Kinds expected{"filter-bits", "pair-result", "sizes"};
    if (profile == Profile::paper) expected.insert("upload-order");
    EXPECT_EQ(kinds_of(report.findings()), expected);
    std::vector<Fact> beyond = report.comparison.searches.at(0).beyond.both_functions;
    std::erase_if(beyond, is<fact::PlaceInBatch>);
    EXPECT_TRUE(beyond ==
                (std::vector<Fact>{fact::XTermsHeld{{0, 1}, 1}, fact::XTermsHeld{{0, 2}, 1}}));
  }
  EXPECT_EQ(kinds_of(audit("table3.txt", Profile::paper, LeakageFunction::corrected).findings()),
            (Kinds{"filter-bits", "pair-result", "upload-order", "not-simulatable"}));
}

TEST(Findings, F2TheServerTiesAnUpdateToAnOldSearch) {
  for (const Profile profile : {Profile::paper, Profile::odxt}) {
    EXPECT_HAS(evidence_of(audit("forward-link.txt", profile).findings()),
               "batch 3 adds a searched word to row 1 of search 1");
  }
}

TEST(Findings, F3PartialDeletionsAndReusedIdsGiveWrongAnswers) {
  for (const char* name : {"delete-x-term.txt", "delete-s-term.txt", "reuse-id.txt"}) {
    EXPECT_EQ(audit(name, Profile::paper).answer_to(0), Names{"1"});
    EXPECT_TRUE(kinds(name, Profile::paper).contains("wrong-answer"));
    EXPECT_EQ(audit(name, Profile::repaired).answer_to(0), Names{});  // [R2]
  }
}

TEST(Findings, ODXTIsChargedOnlyWithAnswersThatItsOwnClientWouldGive) {
  EXPECT_EQ(audit("delete-s-term.txt", Profile::odxt).answer_to(0), Names{"1"});
  EXPECT_FALSE(kinds("delete-s-term.txt", Profile::odxt).contains("wrong-answer"));
  EXPECT_TRUE(kinds("delete-x-term.txt", Profile::odxt).contains("wrong-answer"));
}

TEST(Findings, F2NeedsATripleThatWasTestedWhileAbsentSoR2ExcludesIt) {
  const Workload workload = shipped_workload("forward-link.txt");
  const History history = make_history(workload, UpdatePolicy::versioned);
  const Report report =
      audit_run(run_history(history, Profile::paper, crypto::system_random()), history, {});
  EXPECT_TRUE(kinds_of(report.failures).contains("filter-bits"));
  EXPECT_FALSE(kinds_of(report.failures).contains("forward-link"));
}

TEST(Findings, TheEvidenceAgainstLUpdateHoldsIfEachTripleIsAnUpdate) {
  EXPECT_HAS(evidence_of(audit("table3.txt", Profile::repaired).findings()),
             "the index has 6 keywords after batch 1");
}

TEST(Findings, F9ASearchShowsWhereItsRowsStoodInTheBatch) {
  for (const auto leakage : {LeakageFunction::paper, LeakageFunction::corrected}) {
    const Finding order = finding_of(audit("upload-order.txt", Profile::paper, leakage).failures,
                                     FindingKind::upload_order);
    EXPECT_EQ(reach_of(order), "2 in 2 of 2 rows");
  }
  EXPECT_FALSE(kinds("upload-order.txt", Profile::repaired).contains("upload-order"));
  EXPECT_FALSE(kinds("upload-order.txt", Profile::odxt).contains("upload-order"));
  // The batch has nothing but the rows, so their places tell nothing.
  const Report rows_alone =
      audit_workload(workload_from("add 1 a\nadd 2 a\nsearch a"), Profile::paper, {});
  EXPECT_FALSE(kinds_of(rows_alone.failures).contains("upload-order"));
}

TEST(Findings, F6ShowsWhichDeletionCancelledWhichAddition) {
  for (const Profile profile : {Profile::paper, Profile::repaired}) {
    const auto match_bits = [&](const char* name) {
      const Report report = audit(name, profile);
      std::string bits;
      for (const auto& row : report.comparison.searches.at(0).seen.value().rows)
        bits += row.matches ? '1' : '0';
      return bits;
    };
    EXPECT_EQ(match_bits("witnesses/deletion-pairing.1.txt"), "1010");
    EXPECT_EQ(match_bits("witnesses/deletion-pairing.2.txt"), "1001");
  }
}

TEST(Findings, F4ToF7RemainInRepaired) {
  EXPECT_EQ(kinds("shared-term.txt", Profile::repaired),
            (Kinds{"keyword-equality", "keyword-presence", "cross-tag-equality", "sizes"}));
  EXPECT_EQ(kinds("dead-match.txt", Profile::repaired), (Kinds{"dead-match", "sizes"}));
  EXPECT_EQ(kinds("table3.txt", Profile::repaired), Kinds{"sizes"});
}

// The word was found by trying words under seed 0's keys until one passed the first filter.
TEST(Findings, ABloomFalsePositiveIsReportedAsOne) {
  std::string text = "add 1 s";
  for (int i = 0; i < 63; ++i) text += concat(" w", i);
  text += "\ncommit\nadd 2 x305560\nadd 3 x305560\nsearch s x305560\nsearch s x305560";
  const Report report = audit_workload(workload_from(text), Profile::repaired, {.seed = 0});
  EXPECT_EQ(report.answer_to(0), Names{"1"});
  EXPECT_EQ(report.history().searches.at(0).expected, Names{});
  EXPECT_EQ(report.false_positives.size(), 2U);
  EXPECT_EQ(evidence_of(report.findings()), "");
}

TEST(Leakage, ThePapersFunctionFollowsItsDefinition) {
  const History history = make_history(
      workload_from("add 1 a b\nadd 2 b\ncommit\nadd 2 a\nadd 3 b\ndel 1 b\nsearch b a"),
      UpdatePolicy::as_written);
  const PlainIndex index(history);
  const scheme::Id second = history.batches[1][0].id;
  const auto by_triple = paper_leakage(index, Clock::triple).searches.at(0);
  EXPECT_EQ(by_triple.upd, (std::vector<std::size_t>{0, 3}));
  EXPECT_EQ(by_triple.time_db, (decltype(by_triple.time_db){{second, {2, 3}}}));
  const auto by_batch = paper_leakage(index, Clock::batch).searches.at(0);
  EXPECT_EQ(by_batch.is_result, (std::vector{false, true}));
  EXPECT_EQ(by_batch.upd, (std::vector<std::size_t>{1, 2}));
  EXPECT_EQ(by_batch.time_db, (decltype(by_batch.time_db){{second, {1, 2}}}));
}

}  // namespace
}  // namespace espcks::audit
