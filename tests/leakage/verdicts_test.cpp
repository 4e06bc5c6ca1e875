#include <gtest/gtest.h>

#include "leakage/parties/profiles.hpp"
#include "leakage/verdict.hpp"
#include "support/text.hpp"
#include "tests/helpers/expect.hpp"
#include "tests/helpers/helpers.hpp"
#include "tests/helpers/reports.hpp"

namespace espcks::audit {
namespace {

using scheme::Profile;
using testing::shipped_workload;

std::string verdict_on(std::string_view name, const Report& report) {
  const std::vector<Claim> claims = claims_of(report);
  const auto claim = std::ranges::find(claims, name, &Claim::name);
  constexpr std::array kNames{"fails",         "declared",    "no finding",
                              "not exercised", "not checked", "not judged"};
  return claim == claims.end() ? "absent" : kNames.at(static_cast<std::size_t>(claim->verdict));
}

/// Under paper, repaired and odxt.
std::string verdicts_on(std::string_view name, const Workload& workload) {
  std::string text;
  for (const Profile profile : kProfiles) {
    text +=
        concat(text.empty() ? "" : ", ", verdict_on(name, audit_workload(workload, profile, {})));
  }
  return text;
}

TEST(Verdicts, AClaimWithNoChanceToFailIsNotExercised) {
  const Workload table3 = shipped_workload("table3.txt");
  EXPECT_EQ(verdicts_on("forward privacy", table3), "not exercised, not exercised, not exercised");
  EXPECT_EQ(verdicts_on("backward privacy", table3), "not exercised, not exercised, not judged");
  EXPECT_EQ(verdicts_on("pair privacy", table3), "fails, no finding, not judged");
  EXPECT_EQ(verdicts_on("pair privacy", shipped_workload("dead-match.txt")),
            "not exercised, not exercised, not judged");
  for (const Claim& claim : claims_of(audit_workload({}, Profile::repaired, {}))) {
    EXPECT_EQ(claim.verdict, Verdict::not_exercised) << claim.name;
  }
}

TEST(Verdicts, TheLengthOfCBreaksForwardPrivacy) {
  EXPECT_EQ(verdicts_on("forward privacy", shipped_workload("witnesses/new-keyword.1.txt")),
            "fails, declared, no finding");
  EXPECT_EQ(verdicts_on("forward privacy", shipped_workload("witnesses/new-keyword.2.txt")),
            "fails, declared, not exercised");
  EXPECT_EQ(verdicts_on("forward privacy", shipped_workload("forward-link.txt")),
            "fails, declared, fails");
}

Report padded(const Workload& workload) {
  return audit_workload(workload, Profile::repaired, {.keyword_bound = 10});
}

TEST(Verdicts, PaddedCountersKeepForwardPrivacyForWholeDocuments) {
  for (const char* last : {"add 2 a", "add 2 b", "del 1 a", "del 1 a\ncommit\nadd 1 b"}) {
    const Report report = padded(workload_from(concat("add 1 a\nsearch a\n", last)));
    EXPECT_EQ(verdict_on("forward privacy", report), "no finding") << last;
    EXPECT_TRUE(report.was_simulated && report.findings().empty()) << last;
  }
}

TEST(Verdicts, AnEditBreaksForwardPrivacyEvenIfItSendsNothing) {
  for (const char* edit : {"add 1 a", "add 1 c", "del 1 a", "del 1 c", "del 1 a b\nadd 1 a b"}) {
    const Workload workload = workload_from(concat("add 1 a b\ncommit\n", edit));
    EXPECT_EQ(verdict_on("forward privacy", padded(workload)), "declared") << edit;
    EXPECT_HAS(claims_of(padded(workload)).at(2).evidence, "batch 2 edits document \"1\"");
    EXPECT_EQ(verdicts_on("forward privacy", workload), "not exercised, declared, not exercised");
  }
}

TEST(Verdicts, AnEditIsDeclaredOnlyIfItsSizeWasSeen) {
  Report report = padded(workload_from("add 1 a\ncommit\nadd 1 b"));
  EXPECT_HAS(claim_of("forward privacy", report).evidence, "its size of 3 triples");
  report.comparison.updates[1].seen = {.triples = 4};
  EXPECT_EQ(verdict_on("forward privacy", report), "not exercised");
}

TEST(Verdicts, CountersThatWereToBePaddedAndAreNotBreakForwardPrivacy) {
  const Workload workload = shipped_workload("witnesses/new-keyword.1.txt");
  const History unpadded = make_history(workload, UpdatePolicy::versioned);
  const Report report = audit_run(run_history(unpadded, Profile::repaired, crypto::system_random()),
                                  make_history(workload, Profile::repaired, 10), {});
  EXPECT_EQ(verdict_on("forward privacy", report), "fails");
}

TEST(Verdicts, EqualCrossTagsBreakPairPrivacyOnlyForAPairOfOneQuery) {
  EXPECT_EQ(verdicts_on("pair privacy", shipped_workload("witnesses/unasked-pair.1.txt")),
            "fails, declared, not judged");
  const auto after = [](const char* searches) {
    const Workload workload = workload_from(
        concat("add 1 a b d e\nadd 2 b c e\nadd 3 c e\nadd 4 c e\nadd 5 b c\n", searches));
    return verdict_on("pair privacy", audit_workload(workload, Profile::repaired, {}));
  };
  // The second s-term is an x-term of the first query, whatever comes between them.
  EXPECT_EQ(after("search a b c\nsearch b c"), "declared");
  EXPECT_EQ(after("search b c\nsearch d c\nsearch a b c"), "declared");
  // The document is seen to have b where it matches under another s-term.
  EXPECT_EQ(after("search a b c\nsearch d b"), "declared");
  // These show that it has a and d, which is a pair of neither query.
  EXPECT_EQ(after("search a c\nsearch d c"), "not exercised");
  EXPECT_EQ(after("search a b c\nsearch d c e"), "no finding");
  // The second search asks for the pair, or is the first again.
  EXPECT_EQ(after("search a b c\nsearch a b"), "no finding");
  EXPECT_EQ(after("search a b c\nsearch a b c"), "no finding");
  // A result has each pair of its query, and TimeDB(q) says so.
  EXPECT_EQ(after("search a b e\nsearch d b"), "not exercised");
}

TEST(Verdicts, APairIsShownInTheFirstSearchThatFails) {
  const Workload workload =
      workload_from("add 1 a b d\nadd 2 b c e\nadd 3 c e\nsearch a b c\nsearch a b e\nsearch d b");
  EXPECT_HAS(claim_of("pair privacy", audit_workload(workload, Profile::repaired, {})).evidence,
             "fails search 1,");
}

TEST(Verdicts, OnlyRepairedDeclares) {
  const Workload workload = shipped_workload("dead-match.txt");
  EXPECT_EQ(verdicts_on("backward privacy", workload), "fails, declared, not judged");
  EXPECT_EQ(verdicts_on("L_Update", workload), "fails, declared, not exercised");
  EXPECT_EQ(verdict_on("backward privacy",
                       audit_workload(workload, Profile::repaired, {LeakageFunction::paper})),
            "fails");
}

TEST(Verdicts, TheBaselineIsJudgedWithinItsPrecondition) {
  for (const char* name : {"delete-x-term.txt", "delete-s-term.txt", "reuse-id.txt"}) {
    EXPECT_EQ(verdicts_on("right answers", shipped_workload(name)),
              "fails, no finding, not judged");
  }
  EXPECT_EQ(verdicts_on("right answers", workload_from("add 1 a b\ncommit\ndel 1 b\nsearch a")),
            "no finding, no finding, no finding");
  Report report = audit_workload(shipped_workload("dead-match.txt"), Profile::odxt, {});
  EXPECT_EQ(verdict_on("right answers", report), "no finding");
  report.failures.push_back({FindingKind::wrong_answer});
  EXPECT_EQ(verdict_on("right answers", report), "fails");
}

TEST(Verdicts, ATraceLeavesAnswersAndKeysUnchecked) {
  const Workload workload = shipped_workload("table3.txt");
  Recording recording;
  EXPECT_EQ(
      verdict_on("conformance", audit_workload(workload, Profile::repaired, {}, recording.sink())),
      "absent");
  const Report report = recording.audit(workload);
  for (const Claim& claim : claims_of(report)) {
    const bool needs_more =
        claim.name == "right answers" || claim.name == "conformance" || claim.name == "randomness";
    EXPECT_EQ(claim.verdict == Verdict::not_checked, needs_more) << claim.name;
    EXPECT_EQ(claim.evidence.find("--client-command") != std::string::npos, needs_more);
  }
  EXPECT_EQ(verdict_on("pair privacy", recording.audit(shipped_workload("dead-match.txt"))),
            "not checked");
}

TEST(Verdicts, TheSchemesWrongAnswerDoesNotExcuseTheClientsOwn) {
  const History history =
      make_history(workload_from("add 1 a b\nadd 2 b\ncommit\ndel 1 b\nsearch a b\nsearch b"),
                   UpdatePolicy::as_written);
  audit::RecordedRun run = run_history(history, Profile::paper, crypto::system_random());
  run.answers.at(1) = {};
  const Report report = audit_run(std::move(run), history, {.gates_conformance = true});
  EXPECT_EQ(std::ranges::count(report.failures, FindingKind::wrong_answer, &Finding::kind), 2);
  ASSERT_EQ(report.counted_findings().size(), 1U);
  EXPECT_TRUE(report.counted_findings()[0].evidence.starts_with("search 2"));
}

TEST(Verdicts, ADeletedVersionIsAWrongAnswerUnderAnyName) {
  const History history =
      make_history(workload_from("add 1 a\ncommit\nadd 1 b\nsearch a"), UpdatePolicy::versioned);
  audit::RecordedRun run = run_history(history, Profile::repaired, crypto::system_random());
  run.answers.at(0) = {history.batches[0][0].id};
  EXPECT_EQ(evidence_of(audit_run(std::move(run), history, {}).findings()),
            "search 1 returns a deleted version of \"1\"; it is for \"a\"\n");
}

}  // namespace
}  // namespace espcks::audit
