#include "leakage/audit.hpp"

#include "leakage/alignment.hpp"
#include "leakage/answers.hpp"
#include "leakage/infer_s_terms.hpp"
#include "leakage/simulator.hpp"
#include "leakage/verdict.hpp"
#include "leakage/view/canonical.hpp"
#include "leakage/view/free_frames.hpp"
#include "leakage/view/observers.hpp"
#include "leakage/view/statistics.hpp"
#include "scheme/crypto/seeded_random.hpp"
#include "scheme/party/link.hpp"

namespace espcks::audit {
namespace {

/// Pairs the view's rows with the history's, and then compares it with the leakage functions.
void compare_view(const View& view, Report& report) {
  const PlainIndex& index = report.index();
  report.false_positives = check_matches(view, index, report.failures);
  if (view.has_documents()) check_documents(view, index, report.failures);
  report.comparison = compare(view, index, report.false_positives, report.subject.is_variant);
  // A trace has no answers. Its matches can still show that the user had to get one wrong.
  for (std::size_t s = report.answers.size(); s < view.searches.size(); ++s) {
    const std::vector<SeenRow>& rows = view.searches[s].rows;
    report.answers.push_back(answer_from(index.plan(s), [&](auto j) { return rows[j].matches; }));
  }
}

CorrectedLeakage corrected_leakage_in(const Comparison& comparison) {
  CorrectedLeakage leakage;
  for (const auto& update : comparison.updates) leakage.updates.push_back(update.allowed.corrected);
  for (const auto& search : comparison.searches)
    leakage.searches.push_back(search.allowed.corrected);
  return leakage;
}

/// Makes a second view from the corrected leakage alone, and notes how the real one differs.
void compare_with_simulation(View view, const Settings& settings, Report& report) {
  const CanonicalForm real = canonical_form(view, settings.workers);
  const scheme::Parameters param = view.param;
  // The simulated view is as large as the real one, so that is freed first.
  view = {};
  settings.after_freeing_much();

  ViewBuilder builder;
  try {
    crypto::SeededRandom random(settings.seed, "simulator");
    simulate(param, corrected_leakage_in(report.comparison), random, settings.workers,
             builder.sink());
  } catch (const party::Refused& refused) {
    report.failures.push_back({.kind = FindingKind::not_simulatable,
                               .phase = Phase::update,
                               .evidence = refused.what(),
                               .is_only_of_shape = true});
    return;
  }
  const View simulated = builder.finish(settings.workers);
  settings.after_freeing_much();
  append(report.failures, differences(real, canonical_form(simulated, settings.workers)));
  report.was_simulated = true;
  if (report.subject.is_variant)
    report.not_shown = shown_only_by(simulated, report.index(), report.comparison);
}

/// The checks that look for no leak in particular.
void run_general_checks(View view, const Settings& settings, Report& report) {
  RandomnessTests tests = test_randomness(view);
  if (report.subject.is_variant && report.profile == scheme::Profile::paper)
    tests.require_trials("the order of an upload", pairs_of_rows_to_order(view), 0.5);
  report.too_small = std::move(tests.too_small);
  report.varying_frames = how_free_frames_vary(view);
  if (report.leakage == LeakageFunction::corrected)
    compare_with_simulation(std::move(view), settings, report);
  append(report.failures, tests.findings);
}

}  // namespace

Report audit_run(RecordedRun run, History history, const Settings& settings) {
  const auto plaintext = std::make_shared<Plaintext>(std::move(history));
  // Our own client makes the default choices.
  if (run.subject.is_trace || run.subject.has_client_command)
    adopt_choices(run.view, run.s_terms, plaintext->index);
  Report report{.subject = run.subject,
                .profile = run.view.param.profile,
                .leakage = settings.leakage,
                .gates_conformance = settings.gates_conformance,
                .seed = settings.seed,
                .plaintext = plaintext,
                .exercised = claims_exercised_by(plaintext->index),
                .answers = std::move(run.answers),
                .failures = std::move(run.findings),
                .outcome = std::move(run.outcome)};
  append(report.failures, run.view.violations);

  report.is_aligned =
      !report.outcome.has_stopped() && check_alignment(run.view, report.index(), report.failures);
  if (report.is_aligned) {
    compare_view(run.view, report);
  } else {
    report.comparison = what_is_allowed(report.index());
  }
  append(report.failures,
         check_answers(report.answers, report.index(), report.comparison, report.profile));
  add_findings_of_comparison(report);
  if (settings.before_freeing_view) settings.before_freeing_view(report, run.view);

  // The general checks know the messages of ESP-CKS, and not those of the baseline.
  if (report.is_aligned && report.profile != scheme::Profile::odxt)
    run_general_checks(std::move(run.view), settings, report);
  return report;
}

}  // namespace espcks::audit
