// The counts and rows of a report, on histories small enough to work out by hand.
#include "audit/leakage/simulator.hpp"
#include "audit/view/statistics.hpp"
#include "scheme/crypto/seeded_random.hpp"
#include "support/text.hpp"
#include "tests/audit/reports.hpp"
#include "tests/helpers/expect.hpp"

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
  return audit_workload(parse_workload(workload), profile, {leakage});
}

/// Audits the run of one workload as if it were that of another.
Report audited_as(
    const char* ran, const char* claimed, Profile profile,
    const std::function<void(Run&)>& change = [](Run& /*run*/) {}) {
  crypto::SeededRandom random(1);
  Run run =
      run_history(make_history(parse_workload(ran), update_policy_of(profile)), profile, random);
  change(run);
  return audit_run(std::move(run), make_history(parse_workload(claimed), update_policy_of(profile)),
                   {});
}

TEST(Reports, EachFindingSaysHowFarItReaches) {
  const Report report = report_on(kThreeRows, Profile::paper);
  const auto cases = [&](Kind kind, Phase phase = Phase::search) {
    return cases_of(finding_of(report.findings(), kind, phase));
  };
  EXPECT_EQ(cases(Kind::pair_result), "3 cases, in 3 of 6 rows");
  EXPECT_EQ(cases(Kind::sizes, Phase::update), "4 cases, in 2 of 2 batches");
  EXPECT_EQ(cases(Kind::sizes), "1 case, in 1 of 3 searches");
  EXPECT_HAS(finding_of(report.failures, Kind::pair_result).evidence, "row 3 of search 1");
  EXPECT_EQ(report.triples, 12U);
}

TEST(Reports, WrongAnswersAreCountedAndOnlyThePapersAreItsErratum) {
  const char* workload = "add 1 a b\nadd 2 b\nsearch b\ndel 1 b\nsearch a b\nsearch a b";
  const Report report = report_on(workload, Profile::paper);
  EXPECT_EQ(std::ranges::count(report.failures, Kind::wrong_answer, &Finding::kind), 1);
  EXPECT_EQ(cases_of(finding_of(report.failures, Kind::wrong_answer)),
            "2 cases, in 2 of 3 searches");
  EXPECT_FALSE(finding_of(report.failures, Kind::wrong_answer).is_clients_fault);
  const Report lost =
      audited_as(workload, workload, Profile::repaired, [](auto& run) { run.answers[0].clear(); });
  EXPECT_EQ(cases_of(lost.failures.at(0)), "1 case, in 1 of 3 searches");
  EXPECT_TRUE(lost.failures.at(0).is_clients_fault);
  // A client may know better than its matches.
  const Report mended = audited_as(workload, workload, Profile::paper,
                                   [](auto& run) { run.answers[1] = run.answers[2] = {}; });
  EXPECT_EQ(finding_of(mended.failures, Kind::wrong_answer).count, 0U);
}

TEST(Reports, AFalseFactIsAMismatchUnlessTheFilterMayExplainIt) {
  const Report sizes = audited_as("add 1 a b", "add 1 a", Profile::repaired);
  EXPECT_HAS(finding_of(sizes.failures, Kind::history_mismatch, Phase::update).evidence,
             "in the trace and not in the workload");
  EXPECT_EQ(std::pair(sizes.facts_confirmed, sizes.facts_unconfirmed), std::pair(0UL, 0UL));
  EXPECT_EQ(audited_as("add 1 a", "add 1 a", Profile::repaired).facts_confirmed, 2U);
  const Report held = audited_as("add 1 s x\nadd 2 x y\nadd 3 y\nsearch s x y",
                                 "add 1 s\nadd 2 x y\nadd 3 x y\nsearch s x y", Profile::paper);
  EXPECT_EQ(held.facts_unconfirmed, 1U);
  EXPECT_FALSE(kinds_of(held.failures).contains("history-mismatch"));
}

TEST(Reports, AConsequenceHasItsNumbers) {
  const Report report =
      report_on("add 1 a b x\nadd 2 x\nsearch a x\nadd 3 c d\nsearch b x", Profile::repaired);
  EXPECT_HAS(evidence_of(report.declared_claim_violations),
             "batch 2, after a search, has 2 new keywords");
  EXPECT_HAS(evidence_of(report.declared_claim_violations), "across searches 1 and 2, ");
}

TEST(Reports, ASearchHasItsRowsAsAllowedAndAsSeen) {
  const char* workload =
      "add 1 s x\nadd 2 s\nadd 3 s x\nadd 4 x\nadd 5 x\nsearch s x\nadd 2 x\ndel 1 s x\nsearch s x";
  const auto rows = [&](LeakageFunction leakage, std::size_t search) {
    return listed(report_on(workload, Profile::paper, leakage).searches.at(search).rows,
                  [](const RowReport& row) {
                    return concat(
                        row.is_deletion ? "-" : "+", row.name, row.match_is_allowed ? "A" : "",
                        row.matches ? "M" : "", std::string(row.repeated_cross_tags, '='),
                        listed(row.linked_batches, [](std::size_t b) { return concat(">", b); }));
                  });
  };
  EXPECT_EQ(rows(LeakageFunction::paper, 0), "+1AM, +2>2, +3AM");
  EXPECT_EQ(rows(LeakageFunction::paper, 1), "+1M=, +2AM=, +3AM=, -1M");
  EXPECT_EQ(rows(LeakageFunction::corrected, 1), "+1AM=, +2AM=, +3AM=, -1AM");
  EXPECT_EQ(report_on(workload, Profile::paper).searches.at(1).time_db.at("2"),
            (std::multiset<std::size_t>{1, 2}));
}

TEST(Reports, UnderRepairedWhatIsSeenIsWhatTheCorrectedFunctionAllows) {
  const auto text_of = [](const std::optional<CorrectedLeakage::Search>& search) {
    if (!search) return std::string();
    const auto number = [](Label label) { return concat(label); };
    return concat(
        listed(search->terms,
               [](auto& term) { return concat(term.label, term.is_present ? "+" : "-"); }),
        ";", listed(search->rows, [&](auto& row) {
          return concat(row.batch, row.entry, row.matches ? "M" : "",
                        listed(row.cross_tags, number));
        }));
  };
  const std::string workload = concat(kThreeRows, "\nsearch s y\nsearch y never nor none");
  for (const SearchReport& search :
       report_on(workload.c_str(), Profile::repaired, LeakageFunction::corrected).searches) {
    EXPECT_NE(text_of(search.allowed), "");
    EXPECT_EQ(text_of(search.seen), text_of(search.allowed));
    EXPECT_TRUE(search.beyond.empty());
  }
  const std::string beyond =
      listed(report_on(kThreeRows, Profile::repaired).searches.at(2).beyond, std::identity());
  EXPECT_HAS(beyond, R"(no document ever had "never")");
  EXPECT_HAS(beyond, R"(both have "s")");
}

TEST(Simulator, FillsItsFramesAsTheSchemeDoes) {
  Workload workload{{Step::Kind::add, "many", {}}};
  for (int i = 0; i < 8200; ++i) workload[0].words.push_back(concat(i));
  const Words wide = wire::slice(workload[0].words, 0, 64);
  for (int i = 0; i < 66; ++i) workload.push_back({Step::Kind::add, concat(i), wide});
  workload.push_back({Step::Kind::search, "", wide});
  const Report report = audit_workload(workload, Profile::repaired, {});
  EXPECT_EQ(evidence_of(report.findings()), "");
  EXPECT_TRUE(report.was_simulated);
}

TEST(Simulator, RunsUnderPaperUnlessTheServerRefusesIt) {
  EXPECT_TRUE(audited_as("add 1 a b", "add 1 a b", Profile::paper).was_simulated);
  const Report refused = audited_as("add 1 a b", "add 1 a b", Profile::paper,
                                    [](auto& run) { run.view.param.capacity = 1; });
  EXPECT_HAS(finding_of(refused.failures, Kind::not_simulatable, Phase::update).evidence,
             "capacity");
  EXPECT_FALSE(refused.was_simulated);
}

TEST(Simulator, ItsOwnViewPassesTheTestsOfRandomness) {
  std::string workload;
  for (int i = 0; i < 120; ++i) workload += concat("add ", i, " a b c\n");
  const History history = make_history(parse_workload(workload + "search a b c\nsearch a b c"),
                                       UpdatePolicy::as_written);
  crypto::SeededRandom random(1);
  ViewBuilder builder;
  simulate({{}, Profile::paper, 360}, corrected_leakage(PlainIndex(history)), random, {},
           builder.sink());
  const View view = builder.finish({});
  EXPECT_EQ(evidence_of(test_randomness(view)) + evidence_of(test_upload_order(view)), "");
}

}  // namespace
}  // namespace espcks::audit
