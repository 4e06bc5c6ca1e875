#include "leakage/run.hpp"

#include "leakage/history/cost.hpp"
#include "leakage/parties/deployment.hpp"
#include "leakage/parties/recorded_replies.hpp"
#include "leakage/trace/lost_commits.hpp"
#include "scheme/crypto/seeded_random.hpp"
#include "support/text.hpp"

namespace espcks::audit {

RecordedRun run_history(const History& history, scheme::Profile profile, crypto::Random& random,
                        const Workers& workers, const Sink& sink, std::size_t capacity) {
  ViewBuilder builder;
  const auto record = [&](const Frame& frame) {
    builder.add(frame);
    if (sink) sink(frame);
  };
  auto answers = [&] {
    Deployment parties({.profile = profile,
                        .capacity = std::max(capacity, history.triples()),
                        .workers = workers,
                        .sink = record,
                        .keyword_bound = history.keyword_bound},
                       random);
    return play(history, parties, workers);
  }();  // The server's index is freed before the view is worked out.
  return {.view = builder.finish(workers), .answers = std::move(answers)};
}

Report audit_workload(const Workload& workload, scheme::Profile profile, const Settings& settings,
                      const Sink& sink) {
  require_auditable(workload, profile, settings.keyword_bound);
  History history = make_history(workload, profile, settings.keyword_bound);
  crypto::SeededRandom random(settings.seed, "parties");
  RecordedRun run = run_history(history, profile, random, settings.workers, sink);
  return audit_run(std::move(run), std::move(history), settings);
}

std::vector<Report> compare_profiles(const Workload& workload, const Settings& settings) {
  Settings unpadded = settings;
  unpadded.keyword_bound.reset();
  std::vector<std::pair<scheme::Profile, Settings>> columns;
  for (const scheme::Profile profile : kProfiles) {
    columns.emplace_back(profile, unpadded);
    if (profile == scheme::Profile::repaired && settings.keyword_bound)
      columns.emplace_back(profile, settings);
  }
  for (const auto& [profile, of_column] : columns)
    require_auditable(workload, profile, of_column.keyword_bound);
  std::vector<Report> reports;
  for (const auto& [profile, of_column] : columns) {
    reports.push_back(audit_workload(workload, profile, of_column));
    reports.back().is_compared = true;
  }
  return reports;
}

Report audit_trace(const std::function<void(const Sink&)>& read, const Workload& workload,
                   const Settings& settings) {
  RecordedRun run{.subject = {.is_trace = true}};
  {
    ViewBuilder builder;
    RecordedReplyChecker replay(settings.workers);
    LostCommits mended([&](const Frame& frame) {
      builder.add(frame);
      replay.add(frame);
    });
    read([&](const Frame& frame) { mended.add(frame); });
    run.view = builder.finish(settings.workers);
    run.findings = replay.violations();
  }
  const UpdatePolicy policy =
      run.view.has_documents() ? UpdatePolicy::vault : update_policy_of(run.view.param.profile);
  // A recording has been paid for already, so only a workload that cannot be its own is refused.
  std::size_t entries = 0;
  for (const SeenUpdate& update : run.view.updates) entries += update.entries.size();
  const std::size_t most_triples = 2 * entries + 1'000'000;
  const HistoryCost cost = cost_of(workload, policy, most_triples, settings.keyword_bound);
  if (cost.triples > most_triples)
    throw Error(concat("the trace is not of this workload, which has more than ", most_triples,
                       " triples where the trace has ", entries));
  require_short_words(cost);
  require_paddable(cost, run.view.param.profile, settings.keyword_bound);
  History history = make_history(workload, policy);
  history.keyword_bound = settings.keyword_bound;
  return audit_run(std::move(run), std::move(history), settings);
}

}  // namespace espcks::audit
