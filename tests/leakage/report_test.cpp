// The counts and rows of a report, on histories small enough to work out by hand.
#include "leakage/simulator.hpp"
#include "leakage/verdict.hpp"
#include "leakage/view/observers.hpp"
#include "leakage/view/statistics.hpp"
#include "scheme/crypto/seeded_random.hpp"
#include "support/text.hpp"
#include "tests/helpers/expect.hpp"
#include "tests/helpers/reports.hpp"

namespace espcks::audit {
namespace {

using scheme::Profile;

constexpr const char* kThreeRows = R"(
    add 1 s x y
    add 2 s
    add 3 s x
    add 4 x y
    add 5 x y
    add 6 y
    search s x y
    add 3 y
    search s x y
    search s never)";

Report report_on(const char* workload, Profile profile,
                 LeakageFunction leakage = LeakageFunction::paper) {
  return audit_workload(workload_from(workload), profile, {leakage});
}

/// Audits the run of one workload as if it were that of another.
Report audited_as(
    const char* ran, const char* claimed, Profile profile,
    const std::function<void(RecordedRun&)>& change = [](RecordedRun& /*run*/) {}) {
  crypto::SeededRandom random(1);
  RecordedRun run =
      run_history(make_history(workload_from(ran), update_policy_of(profile)), profile, random);
  change(run);
  return audit_run(std::move(run), make_history(workload_from(claimed), update_policy_of(profile)),
                   {});
}

TEST(Reports, EachFindingSaysHowFarItReaches) {
  const Report report = report_on(kThreeRows, Profile::paper);
  const auto cases = [&](FindingKind kind, Phase phase = Phase::search) {
    return reach_of(finding_of(report.findings(), kind, phase));
  };
  EXPECT_EQ(cases(FindingKind::pair_result), "3 in 3 of 6 rows");
  EXPECT_EQ(cases(FindingKind::sizes, Phase::update), "4 in 2 of 2 batches");
  EXPECT_EQ(cases(FindingKind::sizes), "1 in 1 of 3 searches");
  EXPECT_HAS(finding_of(report.failures, FindingKind::pair_result).evidence, "row 3 of search 1");
  EXPECT_EQ(report.history().triples(), 12U);
}

TEST(Reports, WrongAnswersAreCountedAndOnlyThePapersAreItsErratum) {
  const char* workload = "add 1 a b\nadd 2 b\nsearch b\ndel 1 b\nsearch a b\nsearch a b";
  const Report report = report_on(workload, Profile::paper);
  EXPECT_EQ(std::ranges::count(report.failures, FindingKind::wrong_answer, &Finding::kind), 1);
  EXPECT_EQ(reach_of(finding_of(report.failures, FindingKind::wrong_answer)),
            "2 in 2 of 3 searches");
  EXPECT_FALSE(finding_of(report.failures, FindingKind::wrong_answer).is_clients_fault);
  const Report lost =
      audited_as(workload, workload, Profile::repaired, [](auto& run) { run.answers[0].clear(); });
  EXPECT_EQ(reach_of(lost.failures.at(0)), "1 in 1 of 3 searches");
  EXPECT_TRUE(lost.failures.at(0).is_clients_fault);
  // A client may know better than its matches.
  const Report mended = audited_as(workload, workload, Profile::paper,
                                   [](auto& run) { run.answers[1] = run.answers[2] = {}; });
  EXPECT_EQ(finding_of(mended.failures, FindingKind::wrong_answer).count, 0U);
}

TEST(Reports, AFalseFactIsAMismatchUnlessTheFilterMayExplainIt) {
  const Report sizes = audited_as("add 1 a b", "add 1 a", Profile::repaired);
  EXPECT_HAS(finding_of(sizes.failures, FindingKind::history_mismatch, Phase::update).evidence,
             "in the trace and not in the workload");
  EXPECT_EQ(std::pair(sizes.comparison.true_facts, sizes.facts_unconfirmed), std::pair(0UL, 0UL));
  EXPECT_EQ(audited_as("add 1 a", "add 1 a", Profile::repaired).comparison.true_facts, 2U);
  const Report held = audited_as("add 1 s x\nadd 2 x y\nadd 3 y\nsearch s x y",
                                 "add 1 s\nadd 2 x y\nadd 3 x y\nsearch s x y", Profile::paper);
  EXPECT_EQ(held.facts_unconfirmed, 1U);
  EXPECT_FALSE(kinds_of(held.failures).contains("history-mismatch"));
}

TEST(Reports, WhatThePapersFunctionGivesIsNeverCharged) {
  const char* workload = "add 1 a\nsearch a\ncommit\nsearch a";
  // The server sees that the one keyword comes again, which Upd(q) shows too.
  const Report report = audited_as(workload, workload, Profile::repaired, [](auto& run) {
    run.view.searches[1].ftokens = run.view.searches[0].ftokens;
  });
  EXPECT_TRUE(report.comparison.searches.at(1).beyond.of(LeakageFunction::paper).empty());
  EXPECT_EQ(kinds_of(report.failures), Kinds{"not-simulatable"});
}

TEST(Reports, AConsequenceHasItsNumbers) {
  const auto evidence_on = [](const char* workload) {
    return listed(claims_of(report_on(workload, Profile::repaired)),
                  [](const Claim& claim) { return claim.evidence; });
  };
  EXPECT_HAS(evidence_on("add 1 a b x\nadd 2 x\nsearch a x\nadd 3 c d\nsearch b x"),
             "batch 2, after a search, has 2 new keywords");
  EXPECT_HAS(evidence_on("add 1 a b\nadd 2 b\nadd 3 c\nadd 4 c\nadd 5 c\nsearch a b c\nsearch b c"),
             R"(document "1" fails search 1, and an equal cross-tag in search 2 shows)");
}

TEST(Reports, EachStepHasWhatIsAllowedSeenAndBeyond) {
  const char* workload =
      "add 1 s x\nadd 2 s\nadd 3 s x\nadd 4 x\nadd 5 x\nsearch s x\nadd 2 x\ndel 1 s x\nsearch s x";
  const Comparison comparison = report_on(workload, Profile::paper).comparison;
  const auto sentences = [](std::vector<Fact> facts) {
    std::erase_if(facts, is<fact::PlaceInBatch, fact::FilterLoad>);
    return listed(facts, [](const Fact& fact) { return describe(fact); });
  };
  const ComparedSearch& second = comparison.searches.at(1);
  EXPECT_EQ(second.allowed.paper.is_result, (std::vector{false, true, true, false}));
  EXPECT_EQ(second.allowed.paper.upd, (std::vector<std::size_t>{1, 1, 1, 2}));
  EXPECT_TRUE(second.seen == second.allowed.corrected);
  EXPECT_EQ(sentences(second.beyond.both_functions), "");
  EXPECT_EQ(sentences(second.beyond.only_the_papers),
            "row 1 of search 2 repeats a cross-tag of search 1, row 2 of search 2 repeats a "
            "cross-tag of search 1, row 3 of search 2 repeats a cross-tag of search 1, row 1 of "
            "search 2 matches and is not in TimeDB(q), row 4 of search 2 matches and is not in "
            "TimeDB(q)");
  const ComparedUpdate& update = comparison.updates.at(1);
  EXPECT_TRUE(update.seen == (CorrectedLeakage::Update{.triples = 3, .counters = 2}));
  EXPECT_EQ(sentences(update.beyond.of(LeakageFunction::corrected)),
            "batch 2 adds a searched word to row 2 of search 1");
  EXPECT_EQ(sentences(update.beyond.of(LeakageFunction::paper)),
            "batch 2 adds a searched word to row 2 of search 1, batch 2 has 3 triples, the index "
            "has 2 keywords after batch 2");
}

TEST(Reports, UnderRepairedWhatIsSeenIsWhatTheCorrectedFunctionAllows) {
  const std::string workload = concat(kThreeRows, "\nsearch s y\nsearch y never nor none");
  const Comparison comparison = report_on(workload.c_str(), Profile::repaired).comparison;
  ASSERT_EQ(comparison.searches.size(), 5U);
  for (const ComparedSearch& search : comparison.searches) {
    EXPECT_TRUE(search.seen == search.allowed.corrected);
    EXPECT_TRUE(search.beyond.both_functions.empty());
  }
  EXPECT_TRUE(comparison.searches[2].beyond.only_the_papers ==
              (std::vector<Fact>{fact::SharedTerms{2, 1, 1}, fact::AbsentTerms{2, 1},
                                 fact::QuerySize{2, 2}}));
}

TEST(Simulator, FillsItsFramesAsTheSchemeDoes) {
  Workload workload{{StepKind::add, "many", {}}};
  for (int i = 0; i < 8200; ++i) workload[0].words.push_back(concat(i));
  const Words wide = wire::slice(workload[0].words, 0, 64);
  for (int i = 0; i < 66; ++i) workload.push_back({StepKind::add, concat(i), wide});
  workload.push_back({StepKind::search, "", wide});
  const Report report = audit_workload(workload, Profile::repaired, {});
  EXPECT_EQ(evidence_of(report.findings()), "");
  EXPECT_TRUE(report.was_simulated);
}

TEST(Simulator, RunsUnderPaperUnlessTheServerRefusesIt) {
  EXPECT_TRUE(audited_as("add 1 a b", "add 1 a b", Profile::paper).was_simulated);
  const Report refused = audited_as("add 1 a b", "add 1 a b", Profile::paper,
                                    [](auto& run) { run.view.param.capacity = 1; });
  EXPECT_HAS(finding_of(refused.failures, FindingKind::not_simulatable, Phase::update).evidence,
             "capacity");
  EXPECT_FALSE(refused.was_simulated);
}

TEST(Simulator, ItsOwnViewPassesTheTestsOfRandomness) {
  std::string workload;
  for (int i = 0; i < 120; ++i) workload += concat("add ", i, " a b c\n");
  const History history = make_history(workload_from(workload + "search a b c\nsearch a b c"),
                                       UpdatePolicy::as_written);
  crypto::SeededRandom random(1);
  ViewBuilder builder;
  simulate({{}, Profile::paper, 360}, corrected_leakage(PlainIndex(history)), random, {},
           builder.sink());
  const View view = builder.finish({});
  EXPECT_EQ(evidence_of(test_randomness(view).findings), "");
  EXPECT_FALSE(std::ranges::any_of(observe(view), is<fact::RowsKeepOrder>));
}

}  // namespace
}  // namespace espcks::audit
