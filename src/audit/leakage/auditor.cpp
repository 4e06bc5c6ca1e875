#include "audit/leakage/auditor.hpp"

#include <malloc.h>

#include "audit/leakage/alignment.hpp"
#include "audit/leakage/evidence.hpp"
#include "audit/leakage/infer_s_terms.hpp"
#include "audit/leakage/judge.hpp"
#include "audit/leakage/search_reports.hpp"
#include "audit/leakage/simulator.hpp"
#include "audit/leakage/wrong_answer.hpp"
#include "audit/view/canonical.hpp"
#include "audit/view/drawings.hpp"
#include "audit/view/statistics.hpp"
#include "scheme/crypto/seeded_random.hpp"
#include "scheme/party/link.hpp"
#include "support/text.hpp"

namespace espcks::audit {
namespace {

void append(Findings& findings, const Findings& more) {
  findings.insert(findings.end(), more.begin(), more.end());
}

/// The large lists that come next cannot reuse the small blocks that were freed. Giving those back
/// to the system lowers the peak memory of a large audit by a tenth.
void return_freed_memory() {
#ifdef __GLIBC__
  static_cast<void>(::malloc_trim(0));
#endif
}

/// A row that holds none of the x-terms shows less than one that holds some, and it is no surprise
/// if a first row is a first entry. A batch's size is no leak at all if each triple is an update.
bool is_weak_evidence(const Fact& fact) {
  if (const auto* count = std::get_if<fact::XTermsHeld>(&fact)) return count->held == 0;
  if (const auto* place = std::get_if<fact::PlaceInBatch>(&fact))
    return place->entry == place->row.row;
  return is<fact::BatchSize>(fact);
}

/// Makes findings of facts, and counts the rows, searches or batches that each finding affects.
class FactFindings {
 public:
  FactFindings(Findings& findings, const View& view, const PlainIndex& index)
      : findings_(findings), view_(view), index_(index) {}

  void add(const Fact& fact) {
    Finding& finding = note(
        findings_, kind_of(fact), phase_of(fact), [&] { return evidence_of(fact, index_); },
        [&] { return draw(fact, view_); });
    auto& affected = affected_[{finding.kind, finding.phase}];
    affected.insert(row_of(fact).value_or(RowIndex{batch_or_search_of(fact)}));
    Extent extent = finding.extent ? *finding.extent : whole_run_for(fact);
    extent.affected = affected.size();
    finding.extent = extent;
  }

 private:
  /// How many rows, searches or batches a fact of this type could be about.
  [[nodiscard]] Extent whole_run_for(const Fact& fact) const {
    if (row_of(fact)) {
      std::size_t rows = 0;
      for (const SeenSearch& search : view_.searches) rows += search.rows.size();
      return {.of = rows, .unit = "rows"};
    }
    if (phase_of(fact) == Phase::search) return {.of = view_.searches.size(), .unit = "searches"};
    return {.of = view_.updates.size() - 1, .unit = "batches"};
  }

  Findings& findings_;
  const View& view_;
  const PlainIndex& index_;
  /// A whole search or batch is recorded as its row 0.
  std::map<std::pair<Kind, Phase>, std::set<RowIndex>> affected_;
};

class Auditor {
 public:
  Auditor(Run run, const PlainIndex& index, const Settings& settings)
      : view_(std::move(run.view)),
        answers_(std::move(run.answers)),
        index_(index),
        settings_(settings),
        paper_(paper_leakage(index_)),
        corrected_(corrected_leakage(index_)),
        report_{.subject = run.subject,
                .profile = view_.param.profile,
                .leakage = settings.leakage,
                .gates_conformance = settings.gates_conformance,
                .seed = settings.seed,
                .batches = index.history().batches.size(),
                .triples = index.history().triples(),
                .exercised = claims_exercised_by(index),
                .failures = std::move(run.findings),
                .outcome = std::move(run.outcome)} {
    append(report_.failures, view_.violations);
  }

  Report audit() {
    // The checks of the view pair its searches and rows with the history's, so they need alignment.
    report_.is_aligned = !report_.outcome.has_stopped() && check_alignment();
    if (report_.is_aligned) check_rows();
    for (std::size_t s = 0; s < answers_.size(); ++s) check_answer(s);
    if (report_.is_aligned) {
      add_what_was_seen(view_, report_);
      judge_facts();
      if (report_.profile != scheme::Profile::odxt) run_general_checks();
    }
    for (std::size_t s = 0; uses_corrected() && s < report_.searches.size(); ++s) {
      report_.searches[s].allowed = std::move(corrected_.searches[s]);
    }
    return std::move(report_);
  }

 private:
  [[nodiscard]] bool uses_corrected() const {
    return report_.leakage == LeakageFunction::corrected;
  }

  bool check_alignment() {
    const auto misalignment = find_misalignment(view_, index_);
    if (misalignment) report_.failures.push_back(*misalignment);
    return !misalignment;
  }

  void check_rows() {
    report_.false_positives = check_matches(view_, index_, report_.failures);
    // The match bit is part of the leakage, even where the filter erred.
    for (const auto& [s, j] : report_.false_positives) {
      corrected_.searches[s].rows[j].matches = true;
    }
    if (view_.has_documents()) check_documents(view_, index_, report_.failures);
    // A trace has no answers. Its matches can still show that the user had to get one wrong.
    for (std::size_t s = answers_.size(); s < view_.searches.size(); ++s) {
      const std::vector<SeenRow>& rows = view_.searches[s].rows;
      answers_.push_back(answer_from(index_.plan(s), [&](auto j) { return rows[j].matches; }));
    }
  }

  void check_answer(std::size_t s) {
    const History& history = index_.history();
    const std::set<scheme::Id>& expected = history.searches[s].expected_ids;
    report_.searches.push_back(what_is_allowed(index_, s, paper_, corrected_, report_.leakage));
    report_.searches.back().answer = history.names_of(answers_[s]);
    if (answers_[s] == expected) return;

    // An error of the Bloom filter excuses a wrong answer, if the answer is just what the matching
    // rows give, and if the rows that truly match would have given the right one.
    const PlainPlan& plan = index_.plan(s);
    const auto matched = [&](auto j) { return corrected_.searches[s].rows[j].matches; };
    const auto truly_matches = [&](auto j) { return index_.matches(plan, plan.rows[j]); };
    const bool follows_from_rows = answers_[s] == answer_from(plan, matched);
    if (follows_from_rows && expected == answer_from(plan, truly_matches)) return;
    if (follows_from_rows && report_.profile == scheme::Profile::odxt) {
      // ODXT's own client applies every deletion from the s-term, and our rendering only those that
      // match. So the answer that is judged is the one that ODXT would give.
      const auto is_deletion = [&](auto j) { return plan.rows[j].op == scheme::Op::del; };
      answers_[s] = answer_from(plan, [&](auto j) { return matched(j) || is_deletion(j); });
      if (answers_[s] == expected) return;
    }
    note_wrong_answer(s, follows_from_rows);
  }

  /// A wrong answer that follows from the rows is the scheme's own fault (F3), not the client's.
  void note_wrong_answer(std::size_t s, bool follows_from_rows) {
    // Each cause has its own finding, since the gate excuses the scheme's and not the client's.
    auto finding = std::ranges::find_if(report_.failures, [&](const Finding& earlier) {
      return earlier.kind == Kind::wrong_answer && earlier.is_clients_fault != follows_from_rows;
    });
    if (finding != report_.failures.end()) {
      ++finding->count;
    } else {
      const auto rows = report_.is_aligned ? view_.searches[s].rows : std::span<const SeenRow>();
      finding = report_.failures.insert(finding, wrong_answer(index_, s, answers_[s], rows));
      finding->is_clients_fault = !follows_from_rows;
    }
    finding->extent = Extent{finding->count, answers_.size(), "searches"};
  }

  /// A client that shuffles a batch puts some entries in their own place by chance. So the places
  /// count only if all are right. For a variant even that may be chance, and it gets a statistical
  /// test instead.
  bool keeps_order_of_triples(const std::vector<Fact>& facts, Judge& judge) const {
    return !report_.subject.is_variant && std::ranges::all_of(facts, [&](const Fact& fact) {
      return !is<fact::PlaceInBatch>(fact) || judge(fact).is_true;
    });
  }

  void judge_facts() {
    std::vector<Fact> facts = observe(view_);
    // A finding shows its first case, so the weak ones go last.
    std::ranges::sort(facts, {},
                      [](const Fact& fact) { return std::pair(is_weak_evidence(fact), fact); });
    Judge judge(index_, paper_, corrected_);
    places_were_judged_ = keeps_order_of_triples(facts, judge);
    if (!places_were_judged_) std::erase_if(facts, is<fact::PlaceInBatch>);
    FactFindings beyond_both(report_.failures, view_, index_);
    FactFindings beyond_paper(report_.declared, view_, index_);
    for (const Fact& fact : facts) {
      const Judgement judgement = judge(fact);
      if (!judgement.is_true) {
        note_false_fact(fact);
        continue;
      }
      ++report_.facts_confirmed;
      if (!judgement.in_corrected) {
        beyond_both.add(fact);
      } else if (!judgement.in_paper) {
        beyond_paper.add(fact);
        note_consequence(fact);
      }
      const bool is_allowed = uses_corrected() ? judgement.in_corrected : judgement.in_paper;
      add_fact(fact, is_allowed, index_, report_);
    }
  }

  /// The corrected function gives these facts, but some of their cases break a claim that the paper
  /// names. The vocabulary's size breaks forward privacy, and an equal cross-tag pair privacy.
  void note_consequence(const Fact& fact) {
    const auto* size = std::get_if<fact::VocabularySize>(&fact);
    if (size != nullptr && follows_a_search(index_, size->batch)) {
      note(report_.declared_claim_violations, Kind::sizes, Phase::update, [&] {
        const std::size_t before = index_.vocabulary(static_cast<std::uint32_t>(size->batch - 1));
        return concat("the length of C shows that batch ", size->batch, ", after a search, has ",
                      counted(size->keywords - before, "new keyword"));
      });
    }
    const auto* repeat = std::get_if<fact::SameCrossTag>(&fact);
    if (repeat == nullptr) return;
    const PlainPlan& earlier = index_.plan(repeat->earlier_row.search);
    const PlainPlan& later = index_.plan(repeat->row.search);
    if (earlier.s_term == later.s_term) return;
    note(report_.declared_claim_violations, Kind::cross_tag_equality, Phase::search, [&] {
      return concat("across searches ", repeat->earlier_row.search + 1, " and ",
                    repeat->row.search + 1,
                    ", equal cross-tags show which documents have both s-terms: ",
                    in_quotes(index_.history().name_of(later.rows[repeat->row.row].id)), " has ",
                    in_quotes(earlier.s_term), " and ", in_quotes(later.s_term));
    });
  }

  /// A Bloom filter errs now and then, so what is read from it may be false. Any other false fact
  /// means that the view is not of this history.
  void note_false_fact(const Fact& fact) {
    if (is<fact::FilterLoad, fact::XTermsHeld, fact::LaterAdded, fact::RowMatches>(fact)) {
      ++report_.facts_unconfirmed;
      return;
    }
    note(report_.failures, Kind::history_mismatch, phase_of(fact),
         [&] { return concat("in the trace and not in the workload, ", describe(fact)); });
  }

  /// The checks that look for no leak in particular. They know the messages of ESP-CKS alone.
  void run_general_checks() {
    // These come first, since the simulation frees the view.
    const Findings not_random = test_randomness(view_);
    const Findings out_of_order = places_were_judged_ ? Findings{} : test_upload_order(view_);
    if (uses_corrected()) compare_with_simulation();
    append(report_.failures, out_of_order);
    append(report_.failures, not_random);
  }

  void compare_with_simulation() {
    const CanonicalForm real = canonical_form(view_, settings_.workers);
    const scheme::Parameters param = view_.param;
    // The simulated view is as large as the real one, so that is freed first.
    view_ = {};
    paper_ = {};
    answers_ = {};
    return_freed_memory();

    ViewBuilder builder;
    try {
      crypto::SeededRandom random(settings_.seed, "simulator");
      simulate(param, corrected_, random, settings_.workers, builder.sink());
    } catch (const party::Refused& refused) {
      report_.failures.push_back({Kind::not_simulatable, Phase::update, refused.what()});
      return;
    }
    const View simulated = builder.finish(settings_.workers);
    return_freed_memory();
    append(report_.failures, differences(real, canonical_form(simulated, settings_.workers)));
    report_.was_simulated = true;
  }

  View view_;
  std::vector<std::set<scheme::Id>> answers_;
  const PlainIndex& index_;
  const Settings& settings_;
  PaperLeakage paper_;
  CorrectedLeakage corrected_;
  Report report_;
  bool places_were_judged_ = false;  // as facts, so that they need no statistical test
};

}  // namespace

Report audit_run(Run run, const History& history, const Settings& settings) {
  PlainIndex index(history);
  // Our own client makes the default choices.
  if (run.subject.is_trace || run.subject.has_client_command)
    adopt_choices(run.view, run.s_terms, index);
  return Auditor(std::move(run), index, settings).audit();
}

}  // namespace espcks::audit
