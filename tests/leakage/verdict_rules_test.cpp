// Each rule of verdict.cpp, on a report that is changed by hand to meet it.
#include "leakage/verdict.hpp"
#include "tests/helpers/expect.hpp"
#include "tests/helpers/reports.hpp"

namespace espcks::audit {
namespace {

using scheme::Profile;

class VerdictRules : public ::testing::Test {
 protected:
  [[nodiscard]] Claim claim(std::string_view name) const { return claim_of(name, report); }

  /// It has declared leaks, and no failure.
  Report report =
      audit_workload(testing::shipped_workload("dead-match.txt"), Profile::repaired, {});
};

TEST_F(VerdictRules, OnlyAnotherImplementationGetsClaimsBeyondThePapersSix) {
  const auto more_for = [&](Subject subject) {
    report.subject = subject;
    const std::vector<Claim> claims = claims_of(report);
    return listed(std::span(claims).subspan(6), [](const Claim& one) { return one.name; });
  };
  EXPECT_EQ(more_for({}), "");
  EXPECT_EQ(more_for({.is_trace = true}), "conformance, randomness");
  EXPECT_EQ(more_for({.has_client_command = true}), "conformance, randomness");
  EXPECT_EQ(more_for({.has_server_command = true}), "conformance");
  EXPECT_EQ(more_for({.has_client_command = true, .is_variant = true}), "");
}

TEST_F(VerdictRules, ConformanceSpeaksOnlyOfWhatWasChecked) {
  const auto evidence_for = [&](Subject subject) {
    report.subject = subject;
    return claim("conformance").evidence;
  };
  EXPECT_EQ(evidence_for({.has_client_command = true, .has_server_command = true}),
            "each request follows from the keys, and each reply is our server's");
  EXPECT_EQ(evidence_for({.has_client_command = true}),
            "each request follows from the keys that the client reports");
  EXPECT_EQ(evidence_for({.has_server_command = true}),
            "each reply is our server's, on the negative cases too");
  EXPECT_HAS(evidence_for({.has_server_command = true, .has_mutations = true}), "mutated requests");
  EXPECT_HAS(evidence_for({.is_conversation = true}), "in this conversation");
}

TEST_F(VerdictRules, ARunThatStoppedChecksNothing) {
  report.subject.has_client_command = true;
  report.outcome = {Ending::died, "it died"};
  for (const Claim& one : claims_of(report))
    EXPECT_EQ(one.verdict, Verdict::not_checked) << one.name;
}

TEST_F(VerdictRules, ADepartureFailsConformanceAndLeavesPrivacyAndRandomnessUnchecked) {
  report.subject.has_client_command = true;
  for (const FindingKind kind : {FindingKind::nonconforming, FindingKind::protocol_violation,
                                 FindingKind::history_mismatch}) {
    report.failures = {{kind}};
    EXPECT_EQ(claim("conformance").verdict, Verdict::fails) << name_of(kind);
    EXPECT_EQ(claim("L_Search").verdict, Verdict::not_checked) << name_of(kind);
    EXPECT_EQ(claim("randomness").verdict, Verdict::not_checked) << name_of(kind);
  }
}

TEST_F(VerdictRules, AViewUnlikeTheSchemesLeavesPrivacyUnchecked) {
  const auto is_unchecked_after = [&](Profile profile, const Finding& failure) {
    report.profile = profile;
    report.failures = {failure};
    return claim("pair privacy").verdict == Verdict::not_checked;
  };
  EXPECT_TRUE(is_unchecked_after(Profile::repaired, {FindingKind::not_random}));
  EXPECT_TRUE(is_unchecked_after(Profile::repaired, {FindingKind::not_simulatable}));
  // The printed scheme is known to leak more than the simulator is given.
  EXPECT_FALSE(is_unchecked_after(Profile::paper, {FindingKind::not_simulatable}));
  EXPECT_TRUE(is_unchecked_after(Profile::paper,
                                 {.kind = FindingKind::not_simulatable, .is_only_of_shape = true}));
}

TEST_F(VerdictRules, AVariantOfPaperMayDeclareOnceItsFilterIsUnreadable) {
  report.profile = Profile::paper;
  EXPECT_EQ(claim("backward privacy").verdict, Verdict::fails);
  report.subject.is_variant = true;
  EXPECT_EQ(claim("backward privacy").verdict, Verdict::declared);
  report.failures = {{FindingKind::filter_bits, Phase::update}};
  EXPECT_EQ(claim("backward privacy").verdict, Verdict::fails);
}

TEST_F(VerdictRules, AnyOneSignShowsAVariantOfAnotherShape) {
  const std::vector<Report> signs{{.failures = {{FindingKind::history_mismatch}}},
                                  {.failures = {{.is_only_of_shape = true}}},
                                  {.varying_frames = "Hello"}};
  for (Report sign : signs) {
    EXPECT_FALSE(is_variant_of_another_shape(sign));
    sign.subject.is_variant = true;
    EXPECT_TRUE(is_variant_of_another_shape(sign));
  }
  EXPECT_FALSE(is_variant_of_another_shape({.subject = {.is_variant = true}}));
}

TEST_F(VerdictRules, TheGateExcusesTheSchemesOwnFailureAndShowsTheClientsFirst) {
  report.profile = Profile::paper;
  report.gates_conformance = true;
  report.failures = {{.evidence = "the scheme's"}};
  EXPECT_EQ(claim("right answers").verdict, Verdict::fails);
  EXPECT_FALSE(claim("right answers").fails_audit);
  report.failures.push_back({.evidence = "the client's", .is_clients_fault = true});
  EXPECT_EQ(claim("right answers").evidence, "the client's");
  EXPECT_TRUE(claim("right answers").fails_audit);
}

TEST_F(VerdictRules, ADeclaredLeakFailsOnlyAnAuditAgainstThePapersFunction) {
  report.profile = Profile::paper;
  EXPECT_FALSE(claim("backward privacy").fails_audit);
  report.leakage = LeakageFunction::paper;
  EXPECT_TRUE(claim("backward privacy").fails_audit);
  report.gates_conformance = true;
  EXPECT_FALSE(claim("backward privacy").fails_audit);
}

TEST_F(VerdictRules, AClaimCitesItsFindingOrElseItsOwnLine) {
  EXPECT_EQ(claim("backward privacy").citation, "F6, A3.47");
  report.profile = Profile::odxt;
  EXPECT_EQ(claim("L_Update").citation, "A2.26");
  EXPECT_EQ(claim("L_Update").meaning, "An update shows nothing at all");
}

TEST_F(VerdictRules, AFindingShowsItsStrongestCase) {
  report.comparison.searches[0].beyond.both_functions = {fact::PlaceInBatch{{0, 0}, 0},
                                                         fact::PlaceInBatch{{0, 1}, 3}};
  report.comparison.false_facts = {fact::BatchSize{1, 99}, fact::VocabularySize{1, 77}};
  add_findings_of_comparison(report);
  ASSERT_EQ(report.failures.size(), 2U);
  EXPECT_EQ(std::get<Fact>(report.failures[0].first), Fact(fact::PlaceInBatch{{0, 1}, 3}));
  EXPECT_HAS(report.failures[1].evidence, "77");
}

}  // namespace
}  // namespace espcks::audit
