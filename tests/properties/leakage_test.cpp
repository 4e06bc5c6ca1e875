#include <gtest/gtest.h>

#include <rapidcheck/gtest.h>

#include "leakage/evidence.hpp"
#include "leakage/history/cost.hpp"
#include "leakage/verdict.hpp"
#include "tests/helpers/histories.hpp"
#include "tests/helpers/reports.hpp"

namespace espcks::audit {
namespace {

using scheme::Profile;

using testing::holds_on_histories;

std::uint64_t any_seed() { return *rc::gen::noShrink(rc::gen::arbitrary<std::uint64_t>()); }

// The central claim.
TEST(Findings, TheViewOfRepairedFollowsFromTheCorrectedFunction) {
  Kinds declared;
  EXPECT_TRUE(holds_on_histories({}, [&](const Workload& workload) {
    const Report report = audit_workload(workload, Profile::repaired, {.seed = any_seed()});
    RC_ASSERT(evidence_of(report.findings()) == std::string());
    RC_ASSERT(report.was_simulated);
    declared.merge(kinds_of(report.declared));
  }));
  EXPECT_EQ(declared.size(), 5U);  // the histories reach every kind of F4 to F7
}

/// The least bound that the workload allows, or a little more.
KeywordBound any_bound_for(const Workload& workload) {
  const std::size_t keywords = cost_of(workload, UpdatePolicy::versioned, SIZE_MAX).keywords;
  return static_cast<std::uint32_t>(keywords) + *rc::gen::element(0U, 1U, 5U, 100U);
}

TEST(Findings, WithPaddedCountersAnUpdateShowsOnlyItsNumberOfTriples) {
  EXPECT_TRUE(holds_on_histories({.is_small = true}, [&](const Workload& workload) {
    const Report report =
        audit_workload(workload, Profile::repaired,
                       {.seed = any_seed(), .keyword_bound = any_bound_for(workload)});
    RC_ASSERT(evidence_of(report.findings()) == std::string());
    RC_ASSERT(report.was_simulated);
    for (const ComparedUpdate& update : report.comparison.updates)
      RC_ASSERT(std::ranges::all_of(update.beyond.of(LeakageFunction::paper),
                                    is<fact::BatchSize>));  // [R4]
  }));
}

TEST(Findings, AllThatTheObserversSayOfThePrintedSchemeIsTrue) {
  const Kinds flaws{"wrong-answer", "filter-bits", "pair-result", "forward-link", "upload-order"};
  Kinds found;
  EXPECT_TRUE(holds_on_histories({.is_small = true}, [&](const Workload& workload) {
    const Report report =
        audit_workload(workload, Profile::paper, {LeakageFunction::paper, any_seed()});
    RC_ASSERT(std::ranges::includes(flaws, kinds_of(report.failures)));
    RC_ASSERT(report.comparison.false_facts.empty());
    found.merge(kinds_of(report.failures));
  }));
  EXPECT_EQ(found, flaws);
}

using CasesByKind = std::map<std::pair<FindingKind, Phase>, std::size_t>;

/// From the steps alone.
CasesByKind cases_beyond(const Report& report, LeakageFunction function) {
  CasesByKind cases;
  for (std::size_t u = 0; u < report.comparison.updates.size(); ++u) {
    for (const Fact& fact : report.comparison.updates[u].beyond.of(function)) {
      RC_ASSERT(batch_or_search_of(fact) == u + 1);
      ++cases[{kind_of(fact), Phase::update}];
    }
  }
  for (std::size_t s = 0; s < report.comparison.searches.size(); ++s) {
    for (const Fact& fact : report.comparison.searches[s].beyond.of(function)) {
      RC_ASSERT(batch_or_search_of(fact) == s);
      ++cases[{kind_of(fact), Phase::search}];
    }
  }
  return cases;
}

/// The verdict that the steps call for, on a claim that forbids the cases which `forbids` picks.
void check_verdict(const Report& report, std::string_view name, const auto& forbids) {
  const auto has_some = [&](LeakageFunction function) {
    return std::ranges::any_of(cases_beyond(report, function),
                               [&](const auto& cases) { return forbids(cases.first); });
  };
  const std::vector<Claim> claims = claims_of(report);
  const Verdict verdict = std::ranges::find(claims, name, &Claim::name)->verdict;
  if (has_some(report.leakage)) {
    RC_ASSERT(verdict == Verdict::fails);
  } else if (has_some(LeakageFunction::paper)) {
    RC_ASSERT(verdict == (report.profile == Profile::paper ? Verdict::fails : Verdict::declared));
  } else if (report.profile == Profile::repaired || report.leakage == LeakageFunction::paper) {
    // In the remaining case the simulator can fail a claim too.
    RC_ASSERT(verdict == Verdict::no_finding || verdict == Verdict::not_exercised);
  }
}

void check_comparison(const Workload& workload) {
  const Profile profile = *rc::gen::element(Profile::paper, Profile::repaired);
  const auto function = *rc::gen::element(LeakageFunction::paper, LeakageFunction::corrected);
  const Report report = audit_workload(workload, profile, {function, any_seed()});

  CasesByKind counted;
  for (const Finding& finding : report.findings()) {
    if (finding.kind == FindingKind::wrong_answer || finding.kind == FindingKind::not_simulatable)
      continue;
    counted[{finding.kind, finding.phase}] += finding.count;
    RC_ASSERT(finding.evidence == evidence_of(std::get<Fact>(finding.first), report.index()));
  }
  RC_ASSERT(counted == cases_beyond(report, function));

  using KindAndPhase = std::pair<FindingKind, Phase>;
  check_verdict(report, "L_Update", [](KindAndPhase k) { return k.second == Phase::update; });
  check_verdict(report, "L_Search", [](KindAndPhase k) { return k.second == Phase::search; });
  check_verdict(report, "backward privacy",
                [](KindAndPhase k) { return k.first == FindingKind::dead_match; });

  // Without the observers: a row of a conjunction that matches and is no result is beyond the
  // paper.
  for (std::size_t s = 0; s < report.comparison.searches.size(); ++s) {
    const auto& [allowed, seen, beyond] = report.comparison.searches[s];
    const std::vector<Fact> facts = beyond.of(LeakageFunction::paper);
    const auto rows = seen.value_or(CorrectedLeakage::Search{}).rows;
    RC_ASSERT(rows.size() == allowed.paper.upd.size());
    for (std::size_t j = 0; j < rows.size() && report.false_positives.empty(); ++j) {
      const bool is_surplus =
          rows[j].matches && !rows[j].cross_tags.empty() && !allowed.paper.is_result[j];
      RC_ASSERT(std::ranges::count(facts, Fact(fact::RowMatches{{s, j}})) == (is_surplus ? 1 : 0));
    }
  }
}

TEST(Comparison, TheFindingsAndTheVerdictsAgreeWithWhatIsBeyondAtEachStep) {
  EXPECT_TRUE(holds_on_histories({.is_small = true}, check_comparison));
}

RC_GTEST_PROP(History, ItsCostIsKnownBeforeItIsMade, ()) {
  const Workload workload = *testing::any_history();
  const UpdatePolicy policy = *rc::gen::element(UpdatePolicy::versioned, UpdatePolicy::as_written);
  const History history = make_history(workload, policy);
  const PlainIndex index(history);
  HistoryCost real{history.triples(), history.batches.size(), history.searches.size()};
  for (std::uint32_t batch = 1; batch <= real.batches; ++batch) {
    real.keywords = index.vocabulary(batch);
    real.counters += real.keywords;
  }
  for (std::size_t s = 0; s < real.searches; ++s) {
    const PlainPlan& plan = index.plan(s);
    real.cross_tags += plan.rows.size() * std::max<std::size_t>(plan.x_terms.size(), 1);
    std::size_t longest = 0;
    for (const PlainPlan& tied : index.possible_plans(s))
      longest = std::max(longest, tied.s_term.size());
    real.bytes_hashed += plan.rows.size() * longest;
  }
  for (const auto& [id, name] : history.names) real.bytes_kept += name.size();
  std::set<std::string> keywords;
  for (const Batch& batch : history.batches) {
    for (const scheme::Triple& triple : batch) {
      real.bytes_kept += triple.w.size();
      keywords.insert(triple.w);
    }
    for (const std::string& w : keywords) real.bytes_hashed += w.size();
  }
  RC_ASSERT(cost_of(workload, policy, SIZE_MAX) == real);
}

}  // namespace
}  // namespace espcks::audit
