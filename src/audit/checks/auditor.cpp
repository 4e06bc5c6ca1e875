#include "audit/checks/auditor.hpp"

#include <malloc.h>

#include "audit/checks/alignment.hpp"
#include "audit/checks/choices.hpp"
#include "audit/checks/comparison.hpp"
#include "audit/checks/evidence.hpp"
#include "audit/checks/judge.hpp"
#include "audit/checks/simulator.hpp"
#include "audit/checks/wrong_answer.hpp"
#include "audit/seen/canonical.hpp"
#include "audit/seen/drawings.hpp"
#include "audit/seen/statistics.hpp"
#include "scheme/base/text.hpp"
#include "scheme/crypto/seeded_random.hpp"
#include "scheme/party/link.hpp"

namespace espcks::audit {
namespace {

using About = Fact::About;
using Ids = std::set<scheme::Id>;

void append(Findings& findings, const Findings& more) {
  findings.insert(findings.end(), more.begin(), more.end());
}

/// The large lists that come next would not reuse the small blocks that were freed.
void return_freed_memory() {
#ifdef __GLIBC__
  static_cast<void>(::malloc_trim(0));
#endif
}

/// How many rows, searches or batches a fact of this sort could be about.
Extent whole_of(const Fact& fact, const View& view) {
  constexpr std::array kOfRows{About::x_terms_held, About::later_added, About::same_cross_tag,
                               About::row_matches};
  if (std::ranges::count(kOfRows, fact.about) > 0) {
    std::size_t rows = 0;
    for (const SeenSearch& search : view.searches) rows += search.rows.size();
    return {0, rows, "rows"};
  }
  if (phase_of(fact) == Phase::search) return {0, view.searches.size(), "searches"};
  return {0, view.updates.size() - 1, "batches"};
}

class Auditor {
 public:
  Auditor(Run run, const PlainIndex& index, const Settings& settings)
      : view_(std::move(run.view)),
        answers_(std::move(run.answers)),
        index_(index),
        settings_(settings),
        random_(settings.seed, "simulator"),
        paper_(paper_leakage(index_)),
        corrected_(corrected_leakage(index_)),
        report_{.subject = run.subject,
                .profile = view_.param.profile,
                .leakage = settings.leakage,
                .gates_conformance = settings.gates_conformance,
                .seed = settings.seed,
                .batches = index.history().batches.size(),
                .triples = index.history().triples(),
                .chances = chances_in(index),
                .failures = std::move(run.findings),
                .stopped = std::move(run.stopped),
                .error = std::move(run.error)} {
    append(report_.failures, view_.violations);
  }

  Report audit() {
    if (report_.stopped.empty()) {
      const auto misalignment = find_misalignment(view_, index_);
      if (misalignment) report_.failures.push_back(*misalignment);
      report_.is_aligned = !misalignment;
    }
    if (report_.is_aligned) check_rows();
    for (std::size_t s = 0; s < answers_.size(); ++s) check_answer(s);
    if (report_.is_aligned) check_leakage();
    if (report_.leakage == LeakageFunction::corrected) {
      for (std::size_t s = 0; s < report_.searches.size(); ++s) {
        report_.searches[s].allowed = std::move(corrected_.searches[s]);
      }
    }
    return std::move(report_);
  }

 private:
  void check_leakage() {
    add_what_was_seen(view_, report_);
    judge_facts();
    // The simulator speaks ESP-CKS, and knows only the corrected function.
    if (report_.leakage == LeakageFunction::corrected && report_.profile != scheme::Profile::odxt) {
      compare_with_simulation();
    }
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
    const PlainSearch& search = history.searches[s];
    const PlainPlan& plan = index_.plan(s);
    const auto& allowed = corrected_.searches[s].rows;
    report_.searches.push_back(what_is_allowed(index_, s, paper_, corrected_, report_.leakage));
    report_.searches.back().answer = history.names_of(answers_[s]);
    if (answers_[s] == search.expected_ids) return;
    // False positives excuse an answer if they account for it, and it is right without them.
    const auto truly_matches = [&](auto j) { return index_.matches(plan, plan.rows[j]); };
    const bool follows_from_rows =
        answers_[s] == answer_from(plan, [&](auto j) { return allowed[j].matches; });
    if (follows_from_rows && search.expected_ids == answer_from(plan, truly_matches)) return;
    const auto known = std::ranges::find(report_.failures, Kind::wrong_answer, &Finding::kind);
    if (known != report_.failures.end()) {
      known->extent = Extent{++known->count, answers_.size(), "searches"};
      return;
    }
    const auto rows = report_.is_aligned ? view_.searches[s].rows : std::span<const SeenRow>();
    report_.failures.push_back(wrong_answer(index_, s, answers_[s], rows));
    report_.failures.back().is_erratum = follows_from_rows;
    report_.failures.back().extent = Extent{1, answers_.size(), "searches"};
  }

  void judge_facts() {
    Judge judge(index_, paper_, corrected_);
    std::vector<Fact> facts = observe(view_);
    // A row that holds some of the x-terms makes better evidence than one that holds none.
    std::ranges::sort(facts, {}, [](const Fact& fact) {
      return std::pair(fact.about == About::x_terms_held && fact.value == 0, fact);
    });
    for (const Fact& fact : facts) {
      const Judgement judgement = judge(fact);
      if (!judgement.is_true) {
        note_false(fact);
        continue;
      }
      ++report_.facts_confirmed;
      if (!judgement.in_corrected) {
        note_case(report_.failures, fact);
      } else if (!judgement.in_paper) {
        note_case(report_.declared, fact);
        note_consequence(fact);
      }
      add_fact(fact, report_);
      constexpr std::array kOfKeywords{About::shared_terms, About::absent_terms, About::terms};
      const bool is_given =
          report_.leakage == LeakageFunction::paper ? judgement.in_paper : judgement.in_corrected;
      if (!is_given && std::ranges::count(kOfKeywords, fact.about) > 0) {
        report_.searches[fact.step].beyond.push_back(evidence_of(fact, index_));
      }
    }
  }

  void note_case(Findings& findings, const Fact& fact) {
    note(
        findings, kind_of(fact), phase_of(fact), [&] { return evidence_of(fact, index_); },
        [&] { return draw(fact, view_); });
    Finding& finding = *std::ranges::find_if(findings, [&](const Finding& known) {
      return known.kind == kind_of(fact) && known.phase == phase_of(fact);
    });
    auto& places = affected_[{&findings, finding.kind, finding.phase}];
    places.emplace(fact.step, fact.row);
    Extent extent = finding.extent ? *finding.extent : whole_of(fact, view_);
    extent.affected = places.size();
    finding.extent = extent;
  }

  /// Two kinds of declared fact break a named claim, but only in some of their cases.
  void note_consequence(const Fact& fact) {
    const std::size_t batch = fact.step;
    if (fact.about == About::vocabulary && follows_a_search(index_, batch)) {
      note(report_.consequences, Kind::sizes, Phase::update, [&] {
        const std::size_t before = index_.vocabulary(static_cast<std::uint32_t>(batch - 1));
        return concat("the length of C shows that batch ", batch, ", after a search, has ",
                      counted(fact.value - before, "new keyword"));
      });
    }
    if (fact.about == About::same_cross_tag &&
        index_.plan(fact.step).s_term != index_.plan(fact.other_step).s_term) {
      note(report_.consequences, Kind::cross_tag_equality, Phase::search, [&] {
        return concat("across searches ", fact.other_step + 1, " and ", fact.step + 1,
                      ", equal cross-tags show which documents have both s-terms: ",
                      in_quotes(index_.history().name_of(index_.plan(fact.step).rows[fact.row].id)),
                      " has ", in_quotes(index_.plan(fact.other_step).s_term), " and ",
                      in_quotes(index_.plan(fact.step).s_term));
      });
    }
  }

  void note_false(const Fact& fact) {
    constexpr std::array kReadFromFilter{About::filter_load, About::x_terms_held,
                                         About::later_added, About::row_matches};
    if (std::ranges::count(kReadFromFilter, fact.about) > 0) {
      ++report_.facts_unconfirmed;
      return;
    }
    note(report_.failures, Kind::history_mismatch, phase_of(fact),
         [&] { return concat("in the trace and not in the workload, ", describe(fact)); });
  }

  void compare_with_simulation() {
    const Findings not_random = test_randomness(view_);
    // The scheme's own profiles have either R3, or differences that say more.
    const bool may_lack_r3 = report_.subject.is_variant;
    const Findings out_of_order = may_lack_r3 ? test_upload_order(view_) : Findings{};
    const CanonicalForm real = canonical_form(view_, settings_.workers);
    const scheme::Parameters param = view_.param;
    view_ = {};  // These make room for the simulation.
    paper_ = {};
    answers_ = {};
    return_freed_memory();
    ViewBuilder simulated;
    try {
      simulate(param, corrected_, random_, settings_.workers, simulated.sink());
    } catch (const party::Refused& refused) {
      report_.failures.push_back({Kind::not_simulatable, Phase::update, refused.what()});
      return;
    }
    const View fake = simulated.finish(settings_.workers);
    return_freed_memory();
    const Findings different = differences(real, canonical_form(fake, settings_.workers));
    append(report_.failures, different.empty() ? out_of_order : different);
    append(report_.failures, not_random);
    report_.was_simulated = true;
  }

  View view_;
  std::vector<Ids> answers_;
  const PlainIndex& index_;
  const Settings& settings_;
  crypto::SeededRandom random_;
  PaperLeakage paper_;
  CorrectedLeakage corrected_;
  Report report_;
  std::map<std::tuple<const Findings*, Kind, Phase>, std::set<std::pair<std::size_t, std::size_t>>>
      affected_;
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
