#include "audit/report/claims.hpp"

#include "support/text.hpp"

namespace espcks::audit {
namespace {

using scheme::Profile;
using Test = std::function<bool(const Finding&)>;

struct VerdictText {
  std::string_view name;
  std::string_view words;
  std::string_view meaning;
};

constexpr auto kVerdicts = std::to_array<VerdictText>({
    {"fails", "fails", "this run shows that the claim is false"},
    {"declared", "fails; in our function",
     "the claim is false, and our corrected leakage function includes the leak"},
    {"no finding", "no finding",
     "it could have failed and did not; a test of one run, not a proof"},
    {"not exercised", "not exercised", "this history gave it no chance to fail"},
    {"not checked", "not checked", "this run could not tell; the evidence says why"},
    {"not claimed", "not judged",
     "the audit gives the baseline no verdict here; the evidence says why"},
});

Test is_of_kind(std::initializer_list<Kind> kinds) {
  return [list = std::vector(kinds)](const Finding& finding) {
    return std::ranges::count(list, finding.kind) > 0;
  };
}

Test leaks_in(Phase phase) {
  return [phase](const Finding& finding) {
    return finding.phase == phase && finding.kind != Kind::wrong_answer && !departs(finding);
  };
}

const Finding* first_in(const Findings& findings, const Test& test) {
  const auto found = std::ranges::find_if(findings, test);
  return found == findings.end() ? nullptr : &*found;
}

/// A variant of `paper` that has closed F1 is judged as `repaired` is.
bool aims_at_corrected(const Report& report) {
  return report.profile == Profile::repaired ||
         (report.subject.is_variant &&
          first_in(report.failures, is_of_kind({Kind::filter_bits})) == nullptr);
}

/// How one claim is judged. The verdicts are tried in the order of these fields, and the first that
/// applies is given. Each text is that verdict's evidence.
struct Rule {
  std::string_view name;
  std::string_view meaning;
  std::string_view citation;
  std::string_view if_unjudged;       // "not judged", if this is not empty
  Test is_failure;                    // "fails", if one of the report's failures passes this
  std::string if_unchecked;           // "not checked", if this is not empty
  const Finding* declared = nullptr;  // "declared": a leak that the corrected function gives
  std::string_view beside_declared;   // what held even so
  bool had_chance = true;             // "not exercised", if this is false
  std::string_view if_no_chance;
  std::string_view if_clean;  // "no finding"
};

Claim judge(const Rule& rule, const Report& report) {
  const auto with = [&](Verdict verdict, std::string_view evidence) {
    return Claim{rule.name, rule.meaning, verdict, std::string(evidence), rule.citation};
  };
  const auto from = [&](Verdict verdict, const Finding& finding, std::string_view more = {}) {
    return Claim{rule.name, rule.meaning, verdict, concat(finding.evidence, more),
                 citation_of(finding)};
  };
  if (!rule.if_unjudged.empty()) return with(Verdict::not_judged, rule.if_unjudged);
  const Finding* failure = first_in(report.failures, [&](const Finding& finding) {
    return rule.is_failure(finding) && report.fails_audit(finding);
  });
  if (failure == nullptr) failure = first_in(report.failures, rule.is_failure);
  if (failure != nullptr) {
    Claim claim = from(Verdict::fails, *failure);
    claim.fails_audit = report.fails_audit(*failure);
    return claim;
  }
  // A leak that the corrected function gives is still a failure where only the paper's is at stake.
  const bool may_declare = aims_at_corrected(report) &&
                           (report.leakage == LeakageFunction::corrected || report.is_compared);
  if (rule.declared != nullptr && !may_declare) {
    Claim claim = from(Verdict::fails, *rule.declared);
    claim.fails_audit = !report.gates_conformance && report.leakage == LeakageFunction::paper;
    return claim;
  }
  if (!rule.if_unchecked.empty()) return with(Verdict::not_checked, rule.if_unchecked);
  if (rule.declared != nullptr)
    return from(Verdict::declared, *rule.declared, rule.beside_declared);
  if (!rule.had_chance) return with(Verdict::not_exercised, rule.if_no_chance);
  return with(Verdict::no_finding, rule.if_clean);
}

constexpr std::string_view kStopped = "the run stopped before its end";

Rule right_answers(const Report& report) {
  const auto is_wrong = [](const SearchReport& search) { return search.answer != search.expected; };
  const bool is_excused = report.profile == Profile::odxt && !report.exercised.keeps_precondition &&
                          std::ranges::any_of(report.searches, is_wrong);
  std::string_view unchecked = report.outcome.has_stopped() ? kStopped : "";
  if (report.subject.is_trace) unchecked = "a trace has no answers; --client-command gets them";
  return {.name = "right answers",
          .meaning = "A search returns exactly the documents that match",
          .citation = "A3.57-60",
          .if_unjudged = is_excused ? "the history deletes part of a document or uses an id again, "
                                      "and there our rendering may err where ODXT does not"
                                    : "",
          .is_failure = is_of_kind({Kind::wrong_answer}),
          .if_unchecked = std::string(unchecked),
          .had_chance = report.exercised.searches,
          .if_no_chance = "there is no search",
          .if_clean = report.false_positives.empty()
                          ? "every answer equals the plaintext's"
                          : "every answer equals the plaintext's, but for Bloom false positives"};
}

/// The observers know the scheme's own leaks. Of any other client, their silence says nothing.
std::string why_privacy_is_unchecked(const Report& report) {
  if (report.outcome.has_stopped()) return std::string(kStopped);
  const Finding* mismatch = first_in(report.failures, is_of_kind({Kind::history_mismatch}));
  if (report.subject.is_variant && mismatch != nullptr) {
    return concat("the variant's sizes or rows are not those that our functions describe (",
                  mismatch->evidence,
                  "); judge it with `espcks refute --client-command` and a function of your own");
  }
  if (!report.is_aligned) return "the trace is not of this workload";
  const bool is_unlike = aims_at_corrected(report) &&
                         first_in(report.failures, is_of_kind({Kind::not_simulatable})) != nullptr;
  if (is_unlike || first_in(report.failures, departs) != nullptr ||
      first_in(report.failures, is_of_kind({Kind::not_random})) != nullptr) {
    return "the run departs from the scheme, so it may leak what no observer looks for";
  }
  return "";
}

std::vector<Rule> privacy_rules(const Report& report) {
  const ExercisedClaims& exercised = report.exercised;
  const bool is_baseline = report.profile == Profile::odxt;
  const auto unjudged = [&](std::string_view why) { return is_baseline ? why : ""; };
  constexpr std::string_view kOwnFunction =
      "ODXT's authors claim this for a leakage function of their own, which the audit lacks";
  const Rule forward{
      .name = "forward privacy",
      .meaning = "An update shows nothing about its keywords",
      .citation = "A2.25",
      .is_failure = is_of_kind({Kind::forward_link}),
      .declared = first_in(report.declared_claim_violations, is_of_kind({Kind::sizes})),
      .beside_declared = "; no update could be tied to an earlier search's rows",
      .had_chance = exercised.later_updates,
      .if_no_chance = "no update comes after a search for one of its words",
      .if_clean = "no update could be tied to an earlier search's rows"};
  Rule update{.is_failure = leaks_in(Phase::update),
              .declared = first_in(report.declared, leaks_in(Phase::update)),
              .had_chance = exercised.updates,
              .if_no_chance = "there is no update",
              .if_clean = "nothing was extracted from updates"};
  // ODXT sends each triple as an update of its own, so a batch's size is no leak for it. Its
  // L_Update therefore fails only if its forward privacy does.
  if (is_baseline) update = forward;
  update.name = "L_Update";
  update.meaning = "An update shows nothing at all";
  update.citation = "A2.26";
  return {{.name = "pair privacy",
           .meaning = "The server learns no result for a pair of keywords",
           .citation = "A3.47",
           .if_unjudged = unjudged("ODXT shows the results of pairs by design"),
           .is_failure = is_of_kind({Kind::pair_result}),
           .declared =
               first_in(report.declared_claim_violations, is_of_kind({Kind::cross_tag_equality})),
           .beside_declared = "; no pair's result showed within one search",
           .had_chance = exercised.failing_rows,
           .if_no_chance = "no row fails a search of three or more words",
           .if_clean = "none showed within one search; across searches one can (F5)"},
          forward,
          {.name = "backward privacy",
           .meaning = "Deleted documents stay hidden",
           .citation = "A3.48",
           .if_unjudged = unjudged(kOwnFunction),
           .is_failure = is_of_kind({Kind::dead_match}),
           .declared = first_in(report.declared, is_of_kind({Kind::dead_match})),
           .had_chance = exercised.deleted_rows,
           .if_no_chance = "no search has the row of a deleted document",
           .if_clean = "no deleted document was seen to have a search's x-terms"},
          update,
          {.name = "L_Search",
           .meaning = "A search shows only its result, and when its rarest word changed",
           .citation = "A3.20",
           .if_unjudged = unjudged(kOwnFunction),
           .is_failure = leaks_in(Phase::search),
           .declared = first_in(report.declared, leaks_in(Phase::search)),
           .had_chance = exercised.searches,
           .if_no_chance = "there is no search",
           .if_clean = "nothing beyond Upd(q) and TimeDB(q) was extracted"}};
}

Rule conformance(const Report& report) {
  const auto [is_trace, has_client, has_server, is_variant, is_conversation, has_mutations] =
      report.subject;
  Rule rule{.name = "conformance",
            .meaning = "Each message is the one that the manual gives",
            .citation = "drivers.md",
            .is_failure = departs,
            .if_clean = "each request follows from the keys, and each reply is our server's"};
  if (!has_server) rule.if_clean = "each request follows from the keys that the client reports";
  if (!has_client) {
    rule.if_clean = has_mutations
                        ? "each reply is our server's, on negative and mutated requests too"
                        : "each reply is our server's, on the negative cases too";
  }
  if (is_conversation) rule.if_clean = "each reply in this conversation is our server's";
  if (report.outcome.has_stopped()) rule.if_unchecked = kStopped;
  if (is_trace) rule.if_unchecked = "a trace has no keys; --client-command gets them";
  return rule;
}

Rule randomness(const Report& report) {
  Rule rule{.name = "randomness",
            .meaning = "Keys, nonces and shuffles are fresh and uniform",
            .citation = "drivers.md",
            .is_failure = is_of_kind({Kind::not_random}),
            .if_clean = "the keys, r, K_0 and the shuffles pass their tests, over several starts"};
  if (report.outcome.has_stopped()) rule.if_unchecked = kStopped;
  if (first_in(report.failures, departs) != nullptr) {
    rule.if_unchecked = "random choices are recovered only from conforming messages";
  }
  if (report.subject.is_trace) {
    rule.if_unchecked = "a trace has no keys, and hides most choices; --client-command gets them";
  }
  return rule;
}

}  // namespace

std::string_view name_of(Verdict verdict) {
  return kVerdicts.at(static_cast<std::size_t>(verdict)).name;
}

std::string_view words_for(Verdict verdict) {
  return kVerdicts.at(static_cast<std::size_t>(verdict)).words;
}

std::string_view meaning_of(Verdict verdict) {
  return kVerdicts.at(static_cast<std::size_t>(verdict)).meaning;
}

std::vector<Claim> claims_of(const Report& report) {
  const auto [is_trace, has_client, has_server, is_variant, is_conversation, has_mutations] =
      report.subject;
  if (is_conversation) return {judge(conformance(report), report)};
  std::vector<Claim> claims{judge(right_answers(report), report)};
  for (Rule& rule : privacy_rules(report)) {
    rule.if_unchecked = why_privacy_is_unchecked(report);
    claims.push_back(judge(rule, report));
  }
  if (is_variant) return claims;
  if (is_trace || has_client || has_server) claims.push_back(judge(conformance(report), report));
  if (is_trace || has_client) claims.push_back(judge(randomness(report), report));
  return claims;
}

}  // namespace espcks::audit
