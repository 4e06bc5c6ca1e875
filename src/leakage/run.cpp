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
    Deployment parties({profile, std::max(capacity, history.triples()), workers, record}, random);
    return play(history, parties, workers);
  }();  // The server's index is freed before the view is worked out.
  return {.view = builder.finish(workers), .answers = std::move(answers)};
}

Report audit_workload(const Workload& workload, scheme::Profile profile, const Settings& settings,
                      const Sink& sink) {
  require_auditable(workload, profile);
  History history = make_history(workload, update_policy_of(profile));
  crypto::SeededRandom random(settings.seed, "parties");
  RecordedRun run = run_history(history, profile, random, settings.workers, sink);
  return audit_run(std::move(run), std::move(history), settings);
}

std::vector<Report> compare_profiles(const Workload& workload, const Settings& settings) {
  for (const scheme::Profile profile : kProfiles) require_auditable(workload, profile);
  std::vector<Report> reports;
  for (const scheme::Profile profile : kProfiles) {
    reports.push_back(audit_workload(workload, profile, settings));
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
  if (cost_of(workload, policy, most_triples).triples > most_triples)
    throw Error(concat("the trace is not of this workload, which has more than ", most_triples,
                       " triples where the trace has ", entries));
  return audit_run(std::move(run), make_history(workload, policy), settings);
}

}  // namespace espcks::audit
