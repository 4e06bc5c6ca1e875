#include "audit/attack/injection.hpp"
#include "audit/history/leakage_functions.hpp"
#include "audit/profiles.hpp"
#include "audit/refute/versus.hpp"
#include "scheme/crypto/seeded_random.hpp"
#include "support/text.hpp"
#include "tests/audit/reports.hpp"
#include "tests/helpers/expect.hpp"
#include "tests/helpers/helpers.hpp"
#include "tests/helpers/steps.hpp"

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
    EXPECT_EQ(audit("table3.txt", profile).searches.at(0).answer, Names{"1"});
  }
}

TEST(Findings, F1TheServerCountsEachRowsXTerms) {
  for (const Profile profile : {Profile::paper, Profile::odxt}) {
    const Report report = audit("table3.txt", profile);
    Kinds expected{"filter-bits", "pair-result", "sizes"};
    if (profile == Profile::paper) expected.insert("upload-order");
    EXPECT_EQ(kinds_of(report.findings()), expected);
    std::map<std::string, std::optional<std::size_t>> held;
    for (const RowReport& row : report.searches.at(0).rows) held[row.name] = row.x_terms_held;
    EXPECT_EQ(held, (decltype(held){{"1", std::nullopt}, {"3", 1}, {"5", 1}}));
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
    EXPECT_EQ(audit(name, Profile::paper).searches.at(0).answer, Names{"1"});
    EXPECT_TRUE(kinds(name, Profile::paper).contains("wrong-answer"));
    EXPECT_EQ(audit(name, Profile::repaired).searches.at(0).answer, Names{});  // [R2]
  }
}

TEST(Findings, ODXTIsChargedOnlyWithAnswersThatItsOwnClientWouldGive) {
  EXPECT_EQ(audit("delete-s-term.txt", Profile::odxt).searches.at(0).answer, Names{"1"});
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
    const Finding order =
        finding_of(audit("upload-order.txt", Profile::paper, leakage).failures, Kind::upload_order);
    EXPECT_EQ(cases_of(order), "2 cases, in 2 of 2 rows");
  }
  EXPECT_FALSE(kinds("upload-order.txt", Profile::repaired).contains("upload-order"));
  EXPECT_FALSE(kinds("upload-order.txt", Profile::odxt).contains("upload-order"));
  // The batch has nothing but the rows, so their places tell nothing.
  const Report rows_alone =
      audit_workload(parse_workload("add 1 a\nadd 2 a\nsearch a"), Profile::paper, {});
  EXPECT_FALSE(kinds_of(rows_alone.failures).contains("upload-order"));
}

TEST(Findings, F6ShowsWhichDeletionCancelledWhichAddition) {
  for (const Profile profile : {Profile::paper, Profile::repaired}) {
    const auto match_bits = [&](const char* name) {
      const Report report = audit(name, profile);
      std::string bits;
      for (const auto& row : report.searches.at(0).seen.value().rows)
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

TEST(Findings, RepairedStaysWithinTheCorrectedFunctionOnEveryShippedWorkload) {
  const Path folder = testing::source_path("spec/workloads");
  int audited = 0;
  for (const auto& file : std::filesystem::recursive_directory_iterator(folder)) {
    if (!file.is_regular_file()) continue;
    const std::string name = file.path().lexically_relative(folder);
    const Report report = audit(name, Profile::repaired, LeakageFunction::corrected);
    EXPECT_EQ(evidence_of(report.findings()), "") << name;
    EXPECT_TRUE(report.was_simulated);
    ++audited;
  }
  EXPECT_GE(audited, 25);
}

// The central claim. A failure is shrunk, step by step and word by word.
TEST(Findings, TheViewOfRepairedFollowsFromTheCorrectedFunction) {
  const auto word = rc::gen::element<std::string>("a", "b", "c", "d", "e");
  Kinds declared;
  EXPECT_TRUE(rc::check([&](std::uint64_t seed) {
    const auto workload = *rc::gen::scale(0.3, rc::gen::container<Workload>(any_step(word, 4)));
    const Report report = audit_workload(workload, Profile::repaired, {.seed = seed});
    RC_ASSERT(evidence_of(report.findings()) == std::string());
    RC_ASSERT(report.was_simulated);
    declared.merge(kinds_of(report.declared));
  }));
  EXPECT_EQ(declared.size(), 5U);  // the histories reach every kind of F4 to F7
}

TEST(Findings, ObserversAreRightAboutThePaperProfileOnRandomHistories) {
  crypto::SeededRandom random(2);
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    const Workload workload = testing::random_workload(random);
    const Report report = audit_workload(workload, Profile::paper, {LeakageFunction::paper, seed});
    EXPECT_TRUE(std::ranges::includes(
        Kinds{"wrong-answer", "filter-bits", "pair-result", "forward-link", "upload-order"},
        kinds_of(report.failures)))
        << evidence_of(report.failures);
    EXPECT_EQ(report.facts_unconfirmed, 0U) << format_workload(workload);
  }
}

// The word was found by trying words under seed 0's keys until one passed the first filter.
TEST(Findings, ABloomFalsePositiveIsReportedAsOne) {
  std::string text = "add 1 s";
  for (int i = 0; i < 63; ++i) text += concat(" w", i);
  text += "\ncommit\nadd 2 x305560\nadd 3 x305560\nsearch s x305560\nsearch s x305560";
  const Report report = audit_workload(parse_workload(text), Profile::repaired, {.seed = 0});
  EXPECT_EQ(report.searches.at(0).answer, Names{"1"});
  EXPECT_EQ(report.searches.at(0).expected, Names{});
  EXPECT_EQ(report.false_positives.size(), 2U);
  EXPECT_EQ(evidence_of(report.findings()), "");
}

TEST(Leakage, ThePapersFunctionFollowsItsDefinition) {
  const History history = make_history(
      parse_workload("add 1 a b\nadd 2 b\ncommit\nadd 2 a\nadd 3 b\ndel 1 b\nsearch b a"),
      UpdatePolicy::as_written);
  const PlainIndex index(history);
  const scheme::Id second = history.batches[1][0].id;
  const auto by_triple = paper_leakage(index, Clock::triple).searches.at(0);
  EXPECT_EQ(by_triple.upd, (std::vector<std::size_t>{0, 3}));
  EXPECT_EQ(by_triple.time_db, (decltype(by_triple.time_db){{second, {2, 3}}}));
  const auto by_batch = paper_leakage(index, Clock::batch).searches.at(0);
  EXPECT_EQ(by_batch.upd, (std::vector<std::size_t>{1, 2}));
  EXPECT_EQ(by_batch.time_db, (decltype(by_batch.time_db){{second, {1, 2}}}));
}

struct Witness {
  const char* name;
  Kind kind;
  bool is_repaired;  // by the profile of that name
};

class Witnesses : public ::testing::TestWithParam<Witness> {};

INSTANTIATE_TEST_SUITE_P(
    Shipped, Witnesses,
    ::testing::Values(Witness{"filter-bits", Kind::filter_bits, true},
                      Witness{"pair-result", Kind::pair_result, true},
                      Witness{"forward-link", Kind::forward_link, true},
                      Witness{"keyword-equality", Kind::keyword_equality, false},
                      Witness{"keyword-presence", Kind::keyword_presence, false},
                      Witness{"cross-tag-equality", Kind::cross_tag_equality, false},
                      Witness{"dead-match", Kind::dead_match, false},
                      Witness{"deletion-pairing", Kind::dead_match, false},
                      Witness{"unasked-pair", Kind::cross_tag_equality, false},
                      Witness{"new-keyword", Kind::sizes, false},
                      Witness{"sizes", Kind::sizes, false},
                      Witness{"sizes-of-query", Kind::sizes, false}));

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
  EXPECT_EQ(repaired.equal_by_triple_clock, kind != Kind::filter_bits) << name;
  EXPECT_NEAR(repaired.advantage.at(kind), is_repaired ? 0 : 1, 0.05) << name;
}

TEST(Witness, TheUploadOrderIsOneOnlyIfABatchHasOneTimestamp) {
  const Workload first = shipped_workload("witnesses/upload-order.1.txt");
  const Workload second = shipped_workload("witnesses/upload-order.2.txt");
  const Distinction paper =
      distinguish(first, second, Profile::paper, 200, {LeakageFunction::paper});
  EXPECT_TRUE(paper.has_equal_leakage);
  EXPECT_FALSE(paper.equal_by_triple_clock);
  EXPECT_EQ(paper.advantage.at(Kind::upload_order), 1);
  EXPECT_FALSE(
      distinguish(first, second, Profile::repaired, 200, {LeakageFunction::paper}).is_witness());
}

TEST(Witness, ABatchsSizeShowsIfEachTripleIsAnUpdate) {
  const auto is_equal_by_triple = [](const char* first, const char* second) {
    const Distinction result = distinguish(parse_workload(first), parse_workload(second),
                                           Profile::paper, 1, {LeakageFunction::paper});
    EXPECT_TRUE(result.has_equal_leakage) << first;
    return result.equal_by_triple_clock;
  };
  EXPECT_FALSE(is_equal_by_triple("add 3 a c", "add 3 c"));
  EXPECT_FALSE(is_equal_by_triple("add 1 a b\nsearch x\nadd 2 a", "add 1 a\nsearch x\nadd 2 a b"));
  EXPECT_TRUE(is_equal_by_triple("add 3 a c", "add 1 c\nadd 2 c"));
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

TEST(Injection, PairResultsNameMoreXTermsAndEveryProfileGivesAwayTheSTerm) {
  const Identified paper = run_injection(Profile::paper, 24, 30, {});
  const Identified repaired = run_injection(Profile::repaired, 24, 30, {});
  EXPECT_EQ(paper.s_terms, 30U);
  EXPECT_EQ(repaired.s_terms, 30U);
  EXPECT_GT(paper.x_terms, repaired.x_terms);
  EXPECT_EQ(run_injection(Profile::repaired, 0, 5, {}).s_terms, 0U);
}

}  // namespace
}  // namespace espcks::audit
