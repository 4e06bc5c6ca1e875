#include "tools/attack/attack.hpp"

#include <gtest/gtest.h>

#include <rapidcheck/gtest.h>

#include "scheme/crypto/seeded_random.hpp"
#include "support/text.hpp"
#include "tests/helpers/expect.hpp"
#include "tests/helpers/histories.hpp"
#include "tests/helpers/reports.hpp"
#include "tools/attack/injection.hpp"

namespace espcks::audit {
namespace {

constexpr std::size_t kClaimed = 0;
constexpr std::size_t kRepaired = 1;
constexpr std::size_t kPaper = 2;

bool is_within(const std::vector<Words>& some, const std::vector<Words>& more) {
  return std::ranges::equal(
      more, some, [](const Words& a, const Words& b) { return std::ranges::includes(a, b); });
}

/// The words named at each level by a server that knows these documents.
std::array<std::vector<Words>, 3> named_with(const std::string& workload, const Names& known) {
  crypto::SeededRandom random(1);
  const History history = make_history(workload_from(workload), UpdatePolicy::versioned, &random);
  const GroundTruth truth(history);
  const auto named_from = [&](const attack::Observations& seen) {
    return truth.score(attack::name_words(truth.knowledge_of(known), seen)).named;
  };
  return {
      named_from(truth.claimed()),
      named_from(truth.observations_of(run_history(history, scheme::Profile::repaired, random))),
      named_from(truth.observations_of(run_history(history, scheme::Profile::paper, random)))};
}

RC_GTEST_PROP(Attack, NeverNamesAWrongWordAndMoreLeakageNeverNamesLess, (std::uint64_t seed)) {
  Workload workload = *testing::any_history({.is_small = true});
  if (*rc::gen::arbitrary<bool>()) {
    for (Step& step : workload)
      step.is_dummy = step.id == "1" || (step.id.empty() && step.words.size() == 1);
  }
  workload.push_back({StepKind::search, "", {"a", "b"}});
  std::vector<Words> queries;
  for (const PlainSearch& search : make_history(workload, UpdatePolicy::versioned).searches) {
    const auto query = search.query();
    queries.emplace_back(query.begin(), query.end());
  }
  const AttackReport report = attack_with_known_data(workload, {0, 30, 60, 100}, {.seed = seed});
  const auto without = *rc::gen::container<std::set<FindingKind>>(
      *rc::gen::inRange<std::size_t>(1, 3), rc::gen::elementOf(attack::kChannels));
  const AttackReport with_less =
      attack_with_known_data(workload, {0, 30, 60, 100}, {.seed = seed}, {.without = without});
  for (std::size_t i = 0; i < report.levels.size(); ++i) {
    RC_ASSERT(
        is_within(with_less.levels[i].runs.front().named, report.levels[i].runs.front().named));
    const Scores& scores = report.levels[i].runs.front();
    RC_ASSERT(is_within(scores.named, queries));
    if (i % report.level_count > 0)
      RC_ASSERT(is_within(report.levels[i - 1].runs.front().named, scores.named));
  }
  RC_CLASSIFY(report.levels[3 + kPaper].runs.front().named !=
                  report.levels[3 + kRepaired].runs.front().named,
              "paper names more");
  RC_CLASSIFY(report.levels[3 + kRepaired].runs.front().named !=
                  report.levels[3 + kClaimed].runs.front().named,
              "repaired names more");
}

// Each token of the second search could be any word, and that must not hide its x-terms.
TEST(Attack, ACrossTagNamesAnXTermEvenWhereEveryWordFitsEachToken) {
  const auto named = named_with(
      "add 1 c a b\nsearch b\ndel 1 a c\nadd 3 c a\nsearch c a b\ndel 3 c\nsearch b c", {"1", "3"});
  EXPECT_EQ(named[kRepaired][2], (Words{"b", "c"}));
}

// Only cross-tags link the first search to the third, through the second. Either token of the
// second may be its s-term, which may be a word of no known document.
TEST(Attack, AnXTermPassesThroughASearchWhoseTokensMayBeAnyWord) {
  const auto named = named_with(
      "add 1 b d\nsearch b d\nadd 2 c\nadd 3 a b c\nadd 4 d\nsearch b d\n"
      "add 5 a\nadd 6 c\nadd 7 a c d\ndel 1 b\nsearch a d\nsearch a b",
      {"3", "7"});
  EXPECT_EQ(named[kRepaired].at(0), Words{"d"});
}

TEST(Attack, WhatTheTimeDoesNotReachIsCutShort) {
  const AttackReport report =
      attack_with_known_data(workload_from("add 1 a b\nsearch a b"), {100}, {},
                             {.runs = 3, .deadline = std::chrono::steady_clock::now()});
  for (const Scores& run : report.levels.back().runs) {
    EXPECT_TRUE(run.was_cut_short);
    EXPECT_EQ(run.queries.of, 1);
  }
  EXPECT_HAS(render_page(*html_page("attack", ""), report), "class=\"unfinished\"");
}

TEST(Attack, WithNothingKnownItNamesNothing) {
  crypto::SeededRandom random(1);
  Workload workload;
  for (int step = 0; step < 80; ++step) {
    workload.push_back({step < 50 ? StepKind::add : StepKind::search, concat(step)});
    for (int left = step < 50 ? 10 : 2; left > 0; --left)
      workload.back().words.push_back(concat("w", random.below(30)));
  }
  for (const AttackReport::Level& level : attack_with_known_data(workload, {0, 100}, {}).levels) {
    EXPECT_EQ(level.runs.front().s_terms.named, level.known == 0 ? 0U : 30U) << level.name;
    EXPECT_EQ(level.runs.front().x_terms.named == 0, level.known == 0) << level.name;
  }
}

TEST(Attack, NamesAWordThatEveryFittingQueryHasWhateverItsRole) {
  // Both words fit as the s-term.
  const auto named = named_with("add 1 a b\nadd 2 a\nadd 3 b\nadd 4 c\nsearch a b", {"1"});
  EXPECT_EQ(named[kClaimed].at(0), (Words{"a", "b"}));
  EXPECT_EQ(named_with("add 1 a b c\nadd 2 a\nadd 3 b\nsearch a b", {"1"})[kClaimed].at(0),
            Words{});
}

TEST(Attack, EqualTokensCarryAWordToASearchWithNoKnownResult) {
  const auto named = named_with("add 1 a\nadd 2 a b\nadd 3 c d\nsearch a\nsearch a b", {"1"});
  EXPECT_EQ(named[kClaimed].at(1), Words{});
  EXPECT_EQ(named[kRepaired].at(1), Words{"a"});
}

TEST(Attack, EqualCrossTagsCarryAnXTermAcrossAnUpdate) {
  const Workload workload =
      workload_from("add 1 a b c s\nadd 2 a b\nadd 3 b c\nadd 4 c\nsearch a b\ncommit\nsearch s b");
  const auto second_search = [&](std::set<FindingKind> without) {
    return attack_with_known_data(workload, {100}, {}, {.without = std::move(without)})
        .levels.at(kRepaired)
        .runs.front()
        .named.at(1);
  };
  EXPECT_EQ(second_search({}), (Words{"b", "s"}));
  EXPECT_EQ(second_search({FindingKind::keyword_equality}), (Words{"b", "s"}));
  EXPECT_EQ(second_search({FindingKind::cross_tag_equality}), Words{"s"});
}

TEST(Attack, PastItsDeadlineItSaysSoAndNamesNoWrongWord) {
  const Workload workload = workload_from("add 1 a b\nadd 2 a\nadd 3 b\nadd 4 c\nsearch a b");
  for (const auto& level :
       attack_with_known_data(workload, {100}, {}, {.deadline = std::chrono::steady_clock::now()})
           .levels) {
    EXPECT_TRUE(level.runs.front().was_cut_short);
    EXPECT_TRUE(is_within(level.runs.front().named, {{"a", "b"}}));
  }
}

TEST(Attack, ProgressOnlyMovesOn) {
  std::map<std::string, std::size_t> last;
  const Workers workers(2, [&](std::string_view task, std::size_t done, std::size_t total) {
    EXPECT_EQ(done, ++last[std::string(task)]);
    EXPECT_LE(done, total);
  });
  attack_with_known_data(testing::shipped_workload("shared-term.txt"), {10, 50},
                         {.workers = workers}, {.runs = 3});
  EXPECT_EQ(last, (decltype(last){{"naming words", 18}, {"running the scheme", 12}}));
}

TEST(Attack, TheUploadOrderOfPaperShowsAWordsPlaceInItsDocument) {
  const auto named = named_with("add 1 a b c d\ncommit\nadd 2 a b c d\nsearch c", {"1"});
  EXPECT_EQ(named[kRepaired].at(0), Words{});
  EXPECT_EQ(named[kPaper].at(0), Words{"c"});
}

// The word was found by trying words under seed 0's keys until one passed the first filter.
TEST(Attack, ASearchWithAFalsePositiveIsNoticed) {
  std::string text = "add 1 s";
  for (int i = 0; i < 63; ++i) text += concat(" w", i);
  text += "\ncommit\nadd 2 x305560\nadd 3 x305560\nsearch s x305560\nsearch s w1";
  const History history = make_history(workload_from(text), UpdatePolicy::versioned);
  crypto::SeededRandom random(0, "parties");
  const GroundTruth truth(history);
  const auto seen = truth.observations_of(run_history(history, scheme::Profile::repaired, random));
  EXPECT_TRUE(truth.met_false_positive(seen, 0));
  EXPECT_FALSE(truth.met_false_positive(seen, 1));
}

TEST(Attack, SaysWhenItCouldNotTryEveryQuery) {
  // Each of the last 12 words rules out one document, and the first 30 rule out none.
  Words words;
  for (int i = 10; i < 52; ++i) words.push_back(concat("w", i));
  const Words query(words.end() - 12, words.end());
  Workload workload{{StepKind::add, "all", words}};
  for (const std::string& word : query) {
    workload.push_back({StepKind::add, word, words});
    std::erase(workload.back().words, word);
  }
  workload.push_back({StepKind::search, "", query});
  const Scores scores =
      attack_with_known_data(workload, {100}, {}).levels.at(kClaimed).runs.front();
  EXPECT_EQ(scores.capped, 1U);
  EXPECT_TRUE(is_within(scores.named, {query}));
}

TEST(Injection, PairResultsNameMoreXTermsAndEveryProfileGivesAwayTheSTerm) {
  const Identified paper = run_injection(scheme::Profile::paper, 24, 30, {});
  const Identified repaired = run_injection(scheme::Profile::repaired, 24, 30, {});
  EXPECT_EQ(paper.s_terms, 30U);
  EXPECT_EQ(repaired.s_terms, 30U);
  EXPECT_GT(paper.x_terms, repaired.x_terms);
  EXPECT_EQ(run_injection(scheme::Profile::repaired, 0, 5, {}).s_terms, 0U);
}

}  // namespace
}  // namespace espcks::audit
