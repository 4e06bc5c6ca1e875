#include "espcks/audit/experiments/audit.hpp"

#include "espcks/audit/checks/alignment.hpp"
#include "espcks/audit/checks/judge.hpp"
#include "espcks/audit/checks/simulator.hpp"
#include "espcks/audit/run/deployment.hpp"
#include "espcks/audit/run/replay.hpp"
#include "espcks/audit/seen/canonical.hpp"
#include "espcks/audit/seen/lost_commits.hpp"
#include "espcks/audit/seen/statistics.hpp"
#include "espcks/base/text.hpp"
#include "espcks/crypto/seeded_random.hpp"

namespace espcks::audit {
namespace {

using About = Fact::About;

bool stores_documents(const View& view) {
  return std::ranges::any_of(view.updates,
                             [](const auto& update) { return !update.pieces.empty(); });
}

std::string difference_between(const Names& answer, const Names& expected) {
  for (const std::string& name : answer) {
    if (!expected.contains(name)) return concat("returns ", name, ", which does not match");
  }
  return concat("misses ", *std::ranges::mismatch(answer, expected).in2);
}

/// Audits one view. It has no key: only the view, the history and the user's answers.
class Auditor {
 public:
  Auditor(Run run, const History& history, const Settings& settings)
      : view_(std::move(run.view)),
        answers_(std::move(run.answers)),
        index_(history),
        settings_(settings),
        random_(settings.seed, "simulator"),
        paper_(paper_leakage(index_)),
        corrected_(corrected_leakage(index_, view_.param, random_)),
        report_{.profile = view_.param.profile,
                .leakage = settings.leakage,
                .seed = settings.seed,
                .batches = history.batches.size(),
                .triples = history.triples(),
                .failures = view_.violations} {}

  Report audit() {
    if (const auto misalignment = find_misalignment(view_, index_)) {
      report_.failures.push_back(*misalignment);
      report_.is_aligned = false;
      return std::move(report_);
    }
    report_.false_positives = check_matches(view_, index_, report_.failures);
    // The match bit is part of the leakage, even where the filter erred.
    for (const auto& [s, j] : report_.false_positives)
      corrected_.searches[s].rows[j].matches = true;
    if (stores_documents(view_)) check_documents(view_, index_, report_.failures);
    for (std::size_t s = 0; s < view_.searches.size(); ++s) check_answer(s);
    judge_facts();
    // The simulator speaks ESP-CKS, and knows only the corrected function.
    if (is_corrected() && view_.param.profile != scheme::Profile::odxt) compare_with_simulation();
    return std::move(report_);
  }

 private:
  [[nodiscard]] bool is_corrected() const {
    return settings_.leakage == LeakageFunction::corrected;
  }

  void check_answer(std::size_t s) {
    const History& history = index_.history();
    const PlainPlan& plan = index_.plan(s);
    const std::vector<SeenRow>& seen = view_.searches[s].rows;
    const auto& allowed = corrected_.searches[s].rows;
    const auto answer_if = [&](const auto& matches) {
      return history.names_of(answer_from(plan, matches));
    };
    SearchReport& search = report_.searches.emplace_back(SearchReport{
        .query = history.searches[s].words,
        .answer =
            s < answers_.size() ? answers_[s] : answer_if([&](auto j) { return seen[j].matches; }),
        .expected = history.searches[s].expected,
        .s_term = plan.s_term,
        .x_terms = plan.x_terms.size()});
    for (std::size_t j = 0; j < seen.size(); ++j) {
      const PlainRow& row = plan.rows[j];
      const bool is_deletion = row.op == scheme::Op::del;
      const bool in_time_db = !is_deletion && paper_.searches[s].time_db.contains(row.id);
      search.rows.push_back({.name = history.name_of(row.id),
                             .is_deletion = is_deletion,
                             .batch = row.batch,
                             .match_is_allowed = is_corrected() ? allowed[j].matches : in_time_db,
                             .matches = seen[j].matches,
                             .repeats_are_allowed = is_corrected()});
    }
    // False positives excuse an answer if they account for it, and it is right without them.
    const bool is_excused =
        search.answer == answer_if([&](auto j) { return allowed[j].matches; }) &&
        search.expected == answer_if([&](auto j) { return index_.matches(plan, plan.rows[j]); });
    if (search.answer == search.expected || is_excused) return;
    note(report_.failures, Kind::wrong_answer, Phase::search, [&] {
      return concat("search ", s + 1, " ", difference_between(search.answer, search.expected));
    });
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
      const auto evidence = [&fact] { return describe(fact); };
      if (!judgement.is_true) {
        note_false(fact);
        continue;
      }
      ++report_.facts_confirmed;
      if (!judgement.in_corrected) {
        note(report_.failures, kind_of(fact), phase_of(fact), evidence);
      } else if (!judgement.in_paper) {
        note(report_.declared, kind_of(fact), phase_of(fact), evidence);
      }
      if (fact.about == About::x_terms_held) row_of(fact).x_terms_held = fact.value;
      if (fact.about == About::same_cross_tag) ++row_of(fact).repeated_cross_tags;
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

  RowReport& row_of(const Fact& fact) { return report_.searches[fact.step].rows[fact.row]; }

  void compare_with_simulation() {
    const Findings not_random = test_randomness(view_);
    const CanonicalForm real = canonical_form(view_);
    view_ = {};  // makes room for the simulated one
    ViewBuilder simulated;
    try {
      simulate(corrected_, random_, settings_.workers, simulated.sink());
    } catch (const party::Refused& refused) {
      report_.failures.push_back({Kind::not_simulatable, Phase::update, refused.what()});
      return;
    }
    const Findings unlike = differences(real, canonical_form(simulated.finish(settings_.workers)));
    report_.failures.insert(report_.failures.end(), unlike.begin(), unlike.end());
    report_.failures.insert(report_.failures.end(), not_random.begin(), not_random.end());
    report_.was_simulated = true;
  }

  View view_;
  std::vector<Names> answers_;  // none for a recorded trace
  PlainIndex index_;
  const Settings& settings_;
  crypto::SeededRandom random_;
  PaperLeakage paper_;
  CorrectedLeakage corrected_;
  Report report_;
};

}  // namespace

Run run_history(const History& history, scheme::Profile profile, crypto::Random& random,
                const Workers& workers, const Sink& sink) {
  ViewBuilder builder;
  const auto record = [&](const Frame& frame) {
    builder.add(frame);
    if (sink) sink(frame);
  };
  auto answers = Deployment({profile, history.triples(), workers, record}, random).play(history);
  return {builder.finish(workers), std::move(answers)};
}

Report audit_workload(const Workload& workload, scheme::Profile profile, const Settings& settings,
                      const Sink& sink) {
  const History history = make_history(workload, layer_of(profile));
  crypto::SeededRandom random(settings.seed, "parties");
  return Auditor(run_history(history, profile, random, settings.workers, sink), history, settings)
      .audit();
}

Report audit_trace(const std::function<void(const Sink&)>& play, const Workload& workload,
                   const Settings& settings) {
  Run run;
  {
    ViewBuilder builder;
    Replay replay(settings.workers);
    LostCommits mended([&](const Frame& frame) {
      builder.add(frame);
      replay.add(frame);
    });
    play([&](const Frame& frame) { mended.add(frame); });
    run.view = builder.finish(settings.workers);
    for (const Finding& violation : replay.violations()) run.view.violations.push_back(violation);
  }
  const Layer layer = stores_documents(run.view) ? Layer::vault : layer_of(run.view.param.profile);
  const History history = make_history(workload, layer);
  return Auditor(std::move(run), history, settings).audit();
}

}  // namespace espcks::audit
