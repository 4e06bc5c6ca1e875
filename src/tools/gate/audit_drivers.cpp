#include "tools/gate/audit_drivers.hpp"

#include "leakage/history/cost.hpp"
#include "leakage/run.hpp"
#include "tools/gate/history_check.hpp"

namespace espcks::audit {
namespace {

void require_drivable(scheme::Profile profile) {
  if (profile == scheme::Profile::odxt) throw Error("a command is audited as paper or repaired");
}

/// An audit has never sent a client a bad reply, so a released driver need not expect one.
std::vector<Case> cases_of_audit(const Workload& workload, const Target& target,
                                 std::size_t mutations, LaterStarts later_starts) {
  if (target.is_variant) later_starts = LaterStarts::left_out;
  const Tested tested = target.client ? Tested::both : Tested::server;
  std::vector<Case> cases{workload_case("workload", tested, workload, later_starts)};
  if (!target.server) return cases;
  std::ranges::move(negative_cases(target.profile), std::back_inserter(cases));
  if (mutations == 0) return cases;
  cases.push_back(random_conversations_case("mutations", mutations));
  std::ranges::move(edge_cases(target.profile), std::back_inserter(cases));
  return cases;
}

}  // namespace

Subject subject_of(const Target& target, std::size_t mutations) {
  return {.has_client_command = target.client != nullptr,
          .has_server_command = target.server != nullptr,
          .is_variant = target.is_variant,
          .has_mutations = mutations > 0};
}

DriverAudit audit_drivers(const Workload& workload, Target target, std::size_t mutations,
                          LaterStarts later_starts) {
  DriverAudit audit;
  if (target.client || target.server) {
    require_drivable(target.profile);
    require_auditable(workload, target.profile, target.settings.keyword_bound);
    History history =
        make_seeded_history(workload, update_policy_of(target.profile), target.settings.seed);
    history.keyword_bound = target.settings.keyword_bound;
    target.is_audit = true;
    audit.failure = run_cases(cases_of_audit(workload, target, mutations, later_starts), target);
    audit.failure.run.subject = subject_of(target, mutations);
    audit.report = audit_run(std::move(audit.failure.run), std::move(history), target.settings);
  } else {
    audit.report = audit_workload(workload, target.profile, target.settings, target.sink);
  }
  audit.failure.run = {.outcome = audit.report.outcome,
                       .findings = audit.report.counted_findings()};
  return audit;
}

SmallCase shrink_audit(const CaseResult& failure, const Target& target, std::chrono::seconds time) {
  Target of_client = target;
  of_client.server = nullptr;  // a workload is saved only if that did not fail, and ours is faster
  const bool is_departure = !failure.run.findings.empty() && failure.run.findings[0].departure;
  return shrink(failure, target, time, [&](const Workload& workload, LaterStarts later_starts) {
    // A departure shows without the view, which is much faster.
    if (is_departure && later_starts == LaterStarts::left_out)
      return run_cases({workload_case("", Tested::client, workload, later_starts)}, of_client);
    return audit_drivers(workload, of_client, 0, later_starts).failure;
  });
}

Report audit_conversation(const Frames& requests, Target target) {
  target.keeps_requests = false;
  RecordedRun run = run_cases({saved_conversation_case(requests)}, target).run;
  return {.subject = {.has_server_command = true, .is_conversation = true},
          .profile = run.view.param.profile,
          .leakage = target.settings.leakage,
          .gates_conformance = target.settings.gates_conformance,
          .seed = target.settings.seed,
          .failures = std::move(run.findings),
          .outcome = std::move(run.outcome)};
}

RecordedRun run_variant(const History& history, scheme::Profile profile, std::size_t capacity,
                        const Launcher& client, const Sink& sink) {
  require_drivable(profile);
  RecordedRun run{.subject = {.has_client_command = true, .is_variant = true}};
  Departures departures(run.findings);
  RandomChoices unused;
  const Settings settings;
  const HistoryCheck::Options options{
      .client = client, .is_variant = true, .sink = sink, .least_capacity = capacity};
  const Outcome outcome =
      HistoryCheck(options, {nullptr, departures}, unused, settings).run(history, profile, run);
  if (outcome.has_stopped()) throw Error(outcome.why_stopped);
  return run;
}

}  // namespace espcks::audit
