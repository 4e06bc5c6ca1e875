// From the comparison to the verdicts, in two steps. While the audit runs, the facts that are
// beyond a function are summed up as findings. Each output then asks `claims_of`, in which a claim
// fails if there is a finding of the sort that it forbids.
#include "leakage/verdict.hpp"

#include "leakage/declared_leaks.hpp"
#include "leakage/evidence.hpp"

namespace espcks::audit {
namespace {

using scheme::Profile;
using Test = std::function<bool(const Finding&)>;

/// A row that holds none of the x-terms shows less than one that holds some, and it is no surprise
/// if a first row is a first entry. A batch's size is no leak at all if each triple is an update.
bool is_weak_evidence(const Fact& fact) {
  if (const auto* count = std::get_if<fact::XTermsHeld>(&fact)) return count->held == 0;
  if (const auto* place = std::get_if<fact::PlaceInBatch>(&fact))
    return place->entry == place->row.row;
  return is<fact::BatchSize>(fact);
}

/// A finding shows its first case, so the weak ones go last.
void sort_best_first(std::vector<const Fact*>& facts) {
  std::ranges::sort(facts, std::less<>(),
                    [](const Fact* fact) { return std::pair(is_weak_evidence(*fact), *fact); });
}

/// How many rows, searches or batches a fact of this type could be about.
std::optional<Extent> whole_run_for(const Fact& fact, const Comparison& comparison) {
  if (is<fact::RowsKeepOrder>(fact)) return std::nullopt;  // it is about all searches together
  if (phase_of(fact) == Phase::update && !row_of(fact))
    return Extent{.of = comparison.updates.size(), .unit = "batches"};
  if (!row_of(fact)) return Extent{.of = comparison.searches.size(), .unit = "searches"};
  std::size_t rows = 0;
  for (const ComparedSearch& search : comparison.searches) rows += search.allowed.paper.upd.size();
  return Extent{.of = rows, .unit = "rows"};
}

/// One finding for each kind and phase among the facts in that list of each step.
Findings findings_of(const Report& report, std::vector<Fact> Beyond::* list) {
  std::vector<const Fact*> facts;
  report.comparison.for_each_step([&](const Beyond& beyond) {
    for (const Fact& fact : beyond.*list) facts.push_back(&fact);
  });
  sort_best_first(facts);
  Findings findings;
  // A whole search or batch is recorded as its row 0.
  std::map<std::pair<FindingKind, Phase>, std::set<RowIndex>> affected;
  for (const Fact* fact : facts) {
    note(
        findings, kind_of(*fact), phase_of(*fact),
        [&] { return evidence_of(*fact, report.index()); }, [&] { return *fact; });
    affected[{kind_of(*fact), phase_of(*fact)}].insert(
        row_of(*fact).value_or(RowIndex{batch_or_search_of(*fact)}));
  }
  for (Finding& finding : findings) {
    finding.extent = whole_run_for(std::get<Fact>(finding.first), report.comparison);
    if (finding.extent) finding.extent->affected = affected[{finding.kind, finding.phase}].size();
  }
  return findings;
}

/// A Bloom filter errs now and then, so what is read from it may be false. Any other false fact
/// means that the view is not of this history.
void note_false_facts(Report& report) {
  std::vector<const Fact*> facts;
  for (const Fact& fact : report.comparison.false_facts) facts.push_back(&fact);
  sort_best_first(facts);
  for (const Fact* fact : facts) {
    if (is<fact::FilterLoad, fact::XTermsHeld, fact::LaterAdded, fact::RowMatches>(*fact)) {
      ++report.facts_unconfirmed;
      continue;
    }
    note(report.failures, FindingKind::history_mismatch, phase_of(*fact),
         [&] { return concat("in the trace and not in the workload, ", describe(*fact)); });
  }
}

Test is_of_kind(FindingKind kind) {
  return [kind](const Finding& finding) { return finding.kind == kind; };
}

/// A fact beyond a function is a leak, and so is a value that recurs or is not random. A mere
/// difference in shape is not.
Test leaks_in(Phase phase) {
  return [phase](const Finding& finding) {
    return finding.phase == phase && finding.kind != FindingKind::wrong_answer &&
           !departs(finding) && !finding.is_only_of_shape;
  };
}

std::optional<Finding> first_in(const Findings& findings, const Test& test) {
  const auto found = std::ranges::find_if(findings, test);
  return found == findings.end() ? std::nullopt : std::optional(*found);
}

bool has_failure(const Report& report, FindingKind kind) {
  return std::ranges::count(report.failures, kind, &Finding::kind) > 0;
}

/// A variant of `paper` that has closed F1 is judged as `repaired` is.
bool aims_at_corrected(const Report& report) {
  return report.profile == Profile::repaired ||
         (report.subject.is_variant && !has_failure(report, FindingKind::filter_bits));
}

/// How one claim is judged. The verdicts are tried in the order of these fields, and the first that
/// applies is given. Each text is that verdict's evidence.
struct Rule {
  std::string_view name;
  std::string_view meaning;
  std::string_view citation;
  std::string_view if_unjudged;      // "not judged", if this is not empty
  Test is_failure;                   // "fails", if one of the report's failures passes this
  std::string if_unchecked;          // "not checked", if this is not empty
  std::optional<Finding> declared;   // "declared": a leak that the corrected function gives
  std::string_view beside_declared;  // what held even so
  bool had_chance = true;            // "not exercised", if this is false
  std::string_view if_no_chance;
  std::string_view if_clean;  // "no finding"
};

Claim verdict_on(const Rule& rule, const Report& report) {
  const auto with = [&](Verdict verdict, std::string_view evidence) {
    return Claim{.name = rule.name,
                 .meaning = rule.meaning,
                 .verdict = verdict,
                 .evidence = std::string(evidence),
                 .citation = rule.citation,
                 .forbids = rule.is_failure};
  };
  const auto from = [&](Verdict verdict, const Finding& finding, std::string_view more = {}) {
    Claim claim = with(verdict, concat(finding.evidence, more));
    claim.citation = citation_of(finding);
    return claim;
  };
  if (!rule.if_unjudged.empty()) return with(Verdict::not_judged, rule.if_unjudged);
  auto failure = first_in(report.failures, [&](const Finding& finding) {
    return rule.is_failure(finding) && report.fails_audit(finding);
  });
  if (!failure) failure = first_in(report.failures, rule.is_failure);
  if (failure) {
    Claim claim = from(Verdict::fails, *failure);
    claim.fails_audit = report.fails_audit(*failure);
    return claim;
  }
  // A leak that the corrected function gives is still a failure where only the paper's is at stake.
  const bool may_declare = aims_at_corrected(report) &&
                           (report.leakage == LeakageFunction::corrected || report.is_compared);
  if (rule.declared && !may_declare) {
    Claim claim = from(Verdict::fails, *rule.declared);
    claim.fails_audit = !report.gates_conformance && report.leakage == LeakageFunction::paper;
    return claim;
  }
  if (!rule.if_unchecked.empty()) return with(Verdict::not_checked, rule.if_unchecked);
  if (rule.declared) return from(Verdict::declared, *rule.declared, rule.beside_declared);
  if (!rule.had_chance) return with(Verdict::not_exercised, rule.if_no_chance);
  return with(Verdict::no_finding, rule.if_clean);
}

constexpr std::string_view kStopped = "the run stopped before its end";

Rule right_answers(const Report& report) {
  bool has_wrong_answer = false;
  for (std::size_t s = 0; s < report.answers.size(); ++s) has_wrong_answer |= report.is_wrong(s);
  const bool is_excused =
      report.profile == Profile::odxt && !report.exercised.keeps_precondition && has_wrong_answer;
  std::string_view unchecked = report.outcome.has_stopped() ? kStopped : "";
  if (report.subject.is_trace) unchecked = "a trace has no answers; --client-command gets them";
  return {.name = "right answers",
          .meaning = "A search returns exactly the documents that match",
          .citation = "A3.57-60",
          .if_unjudged = is_excused ? "the history deletes part of a document or uses an id again, "
                                      "and there our rendering may err where ODXT does not"
                                    : "",
          .is_failure = is_of_kind(FindingKind::wrong_answer),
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
  if (is_variant_of_another_shape(report))
    return "the variant's frames are not those that our functions describe";
  if (!report.is_aligned) return "the trace is not of this workload";
  const bool is_unlike =
      first_in(report.failures, &Finding::is_only_of_shape) ||
      (aims_at_corrected(report) && has_failure(report, FindingKind::not_simulatable));
  if (is_unlike || first_in(report.failures, departs) ||
      has_failure(report, FindingKind::not_random)) {
    return "the run departs from the scheme, so it may leak what no observer looks for";
  }
  return "";
}

std::string_view if_baseline(const Report& report, std::string_view text) {
  return report.profile == Profile::odxt ? text : "";
}

constexpr std::string_view kOwnFunction =
    "ODXT's authors claim this for a leakage function of their own, which the audit lacks";

Rule pair_privacy(const Report& report) {
  return {.name = "pair privacy",
          .meaning = "The server learns no result for a pair of keywords",
          .citation = "A3.47",
          .if_unjudged = if_baseline(report, "ODXT shows the results of pairs by design"),
          .is_failure = is_of_kind(FindingKind::pair_result),
          .declared = pair_shown_across_searches(report),
          .beside_declared = "; no pair's result showed within one search",
          .had_chance = report.exercised.failing_rows,
          .if_no_chance = "no row fails a search of three or more words",
          .if_clean = "none showed within one search; across searches one can (F5)"};
}

/// The length of C is beyond the corrected function only where it was to be padded.
bool shows_an_updates_keywords(const Finding& finding) {
  return finding.kind == FindingKind::forward_link ||
         (finding.kind == FindingKind::sizes && finding.phase == Phase::update);
}

Rule forward_privacy(const Report& report) {
  const std::optional<Finding> new_keywords = new_keywords_shown_after_a_search(report);
  return {
      .name = "forward privacy",
      .meaning = "An update shows nothing about its keywords",
      .citation = "A2.25",
      .is_failure = shows_an_updates_keywords,
      .declared = new_keywords ? new_keywords : edit_shown_by_its_size(report),
      .beside_declared = "; no update could be tied to an earlier search's rows",
      .had_chance = report.exercised.later_updates,
      .if_no_chance = "no update comes after a search for one of its words",
      .if_clean =
          report.history().keyword_bound
              ? "each update adds or deletes whole documents, and showed only its number of triples"
              : "no update could be tied to an earlier search's rows"};
}

Rule backward_privacy(const Report& report) {
  return {.name = "backward privacy",
          .meaning = "Deleted documents stay hidden",
          .citation = "A3.48",
          .if_unjudged = if_baseline(report, kOwnFunction),
          .is_failure = is_of_kind(FindingKind::dead_match),
          .declared = first_in(report.declared, is_of_kind(FindingKind::dead_match)),
          .had_chance = report.exercised.deleted_rows,
          .if_no_chance = "no search has the row of a deleted document",
          .if_clean = "no deleted document was seen to have a search's x-terms"};
}

Rule claim_of_L_Update(const Report& report) {
  Rule rule{.is_failure = leaks_in(Phase::update),
            .declared = first_in(report.declared, leaks_in(Phase::update)),
            .had_chance = report.exercised.updates,
            .if_no_chance = "there is no update",
            .if_clean = "nothing was extracted from updates"};
  // ODXT sends each triple as an update of its own, so a batch's size is no leak for it. Its
  // L_Update therefore fails only if its forward privacy does.
  if (report.profile == Profile::odxt) rule = forward_privacy(report);
  rule.name = "L_Update";
  rule.meaning = "An update shows nothing at all";
  rule.citation = "A2.26";
  return rule;
}

/// It fails on any leak in a search.
Rule claim_of_L_Search(const Report& report) {
  return {.name = "L_Search",
          .meaning = "A search shows only its result, and when its rarest word changed",
          .citation = "A3.20",
          .if_unjudged = if_baseline(report, kOwnFunction),
          .is_failure = leaks_in(Phase::search),
          .declared = first_in(report.declared, leaks_in(Phase::search)),
          .had_chance = report.exercised.searches,
          .if_no_chance = "there is no search",
          .if_clean = "nothing beyond Upd(q) and TimeDB(q) was extracted"};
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
            .is_failure = is_of_kind(FindingKind::not_random),
            .if_clean = "the keys, r, K_0 and the shuffles pass their tests, over several starts"};
  if (report.outcome.has_stopped()) rule.if_unchecked = kStopped;
  if (first_in(report.failures, departs)) {
    rule.if_unchecked = "random choices are recovered only from conforming messages";
  }
  if (report.subject.is_trace) {
    rule.if_unchecked = "a trace has no keys, and hides most choices; --client-command gets them";
  }
  return rule;
}

}  // namespace

bool is_variant_of_another_shape(const Report& report) {
  return report.subject.is_variant &&
         (has_failure(report, FindingKind::history_mismatch) ||
          first_in(report.failures, &Finding::is_only_of_shape) || !report.varying_frames.empty());
}

void add_findings_of_comparison(Report& report) {
  append(report.failures, findings_of(report, &Beyond::both_functions));
  report.declared = findings_of(report, &Beyond::only_the_papers);
  note_false_facts(report);
}

std::vector<Claim> claims_of(const Report& report) {
  const auto [is_trace, has_client, has_server, is_variant, is_conversation, has_mutations] =
      report.subject;
  if (is_conversation) return {verdict_on(conformance(report), report)};
  std::vector<Claim> claims{verdict_on(right_answers(report), report)};
  for (const auto rule_of :
       {pair_privacy, forward_privacy, backward_privacy, claim_of_L_Update, claim_of_L_Search}) {
    Rule rule = rule_of(report);
    rule.if_unchecked = why_privacy_is_unchecked(report);
    claims.push_back(verdict_on(rule, report));
  }
  if (is_variant) return claims;
  if (is_trace || has_client || has_server)
    claims.push_back(verdict_on(conformance(report), report));
  if (is_trace || has_client) claims.push_back(verdict_on(randomness(report), report));
  return claims;
}

}  // namespace espcks::audit
