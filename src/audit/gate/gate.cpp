#include "audit/gate/gate.hpp"

#include "audit/gate/history_run.hpp"
#include "audit/gate/server/server_stages.hpp"
#include "audit/history/builtin.hpp"
#include "audit/history/cost.hpp"
#include "audit/leakage/audit.hpp"
#include "audit/trace/trace.hpp"
#include "support/text.hpp"

namespace espcks::audit {
namespace {

void require_drivable(scheme::Profile profile) {
  if (profile == scheme::Profile::odxt) throw Error("a command is audited as paper or repaired");
}

/// An error of the audit itself becomes an outcome too, so that the findings so far are reported.
Outcome outcome_of_stages(const std::function<Outcome()>& stages,
                          const Departures& departures) try {
  Outcome outcome = stages();
  if (outcome.has_passed() && departures.has_findings()) outcome.kind = Outcome::Kind::departed;
  return outcome;
} catch (const Error& error) {
  return {Outcome::Kind::could_not_run, error.what()};
}

class Gate {
 public:
  Gate(scheme::Profile profile, const ExternalParties& commands, const Settings& settings,
       ServerFailure* server_failure)
      : profile_(profile),
        commands_(commands),
        settings_(settings),
        server_failure_(server_failure),
        run_{.subject = commands.subject(), .view = {.param = {.profile = profile}}} {}

  Run run(const History& history, const Sink& sink, bool stops_at_departure) {
    const HistoryRun::Options options{.client = commands_.client,
                                      .is_variant = commands_.is_variant,
                                      .stops_at_departure = stops_at_departure,
                                      .sink = sink};
    run_.outcome = outcome_of_stages([&] { return run_stages(history, options); }, departures_);
    for (const Findings& more : {test_values(choices_), test_shuffles(choices_)}) {
      run_.findings.insert(run_.findings.end(), more.begin(), more.end());
    }
    return std::move(run_);
  }

 private:
  Outcome run_stages(const History& history, const HistoryRun::Options& options) {
    const TestedServer server{commands_.server, departures_,
                              server_failure_ != nullptr ? &server_failure_->requests : nullptr};
    Outcome outcome = HistoryRun(options, server, choices_, settings_).run(history, profile_, run_);
    if (outcome.has_stopped() || commands_.is_history_only || commands_.is_variant) return outcome;

    if (commands_.client) outcome = restart_client();
    if (outcome.has_stopped() || !commands_.server) return outcome;

    if (server_failure_ != nullptr) server_failure_->is_in_history = false;
    outcome = run_negative_cases(server, profile_);
    if (outcome.has_stopped()) return outcome;
    return run_mutated_conversations(server, profile_, commands_.mutations, settings_.seed);
  }

  /// Starts the client several more times against our server, to gather more of its random choices
  /// and to reach rare sizes.
  Outcome restart_client() {
    HistoryRun::Options options{.client = commands_.client, .keeps_view = false};
    for (const Restart& restart : restarts_for(profile_)) {
      if (departures_.has_findings()) break;  // a later start would only repeat the departure
      ++options.start;
      options.least_capacity = restart.least_capacity;
      const History history = make_seeded_history(restart.workload, update_policy_of(profile_),
                                                  settings_.seed + options.start);
      Run unused;
      Outcome outcome = HistoryRun(options, {nullptr, departures_}, choices_, settings_)
                            .run(history, profile_, unused);
      if (outcome.has_stopped()) return outcome;
    }
    return {};
  }

  scheme::Profile profile_;
  const ExternalParties& commands_;
  const Settings& settings_;
  ServerFailure* server_failure_;
  Run run_;
  Departures departures_{run_.findings};
  RandomChoices choices_;
};

}  // namespace

Report audit_external_parties(const Workload& workload, scheme::Profile profile,
                              const ExternalParties& commands, const Settings& settings,
                              const Sink& sink, ServerFailure* server_failure) {
  require_drivable(profile);
  require_auditable(workload, profile);
  const History history = make_seeded_history(workload, update_policy_of(profile), settings.seed);
  Gate gate(profile, commands, settings, server_failure);
  return audit_run(gate.run(history, sink, /*stops_at_departure=*/false), history, settings);
}

bool finds_departure(const Workload& workload, scheme::Profile profile,
                     const ExternalParties& commands, const Settings& settings,
                     ServerFailure* server_failure) {
  const History history = make_seeded_history(workload, update_policy_of(profile), settings.seed);
  Gate gate(profile, commands, settings, server_failure);
  const Run run = gate.run(history, {}, /*stops_at_departure=*/true);
  return std::ranges::count(run.findings, Kind::nonconforming, &Finding::kind) > 0;
}

View view_of_client(const History& history, scheme::Profile profile, std::size_t capacity,
                    const Launcher& client, crypto::Random& random) {
  if (!client) return run_history(history, profile, random, {}, {}, capacity).view;
  require_drivable(profile);
  Run run;
  Departures departures(run.findings);
  RandomChoices unused;
  const Settings settings;
  const HistoryRun::Options options{
      .client = client, .is_variant = true, .least_capacity = capacity};
  const Outcome outcome =
      HistoryRun(options, {nullptr, departures}, unused, settings).run(history, profile, run);
  if (outcome.has_stopped()) throw Error(outcome.why_stopped);
  return std::move(run.view);
}

Frames read_conversation(std::istream& trace) {
  Frames requests;
  std::optional<std::uint64_t> connection;
  read_trace(trace, [&](const Frame& frame) {
    if (!connection) connection = frame.connection;
    if (frame.peer != party::Role::owner || frame.connection != connection)
      throw Error("a conversation to replay is one connection, the owner's");
    if (frame.is_request) requests.emplace_back(frame.bytes.begin(), frame.bytes.end());
  });
  return requests;
}

Report audit_conversation(const Frames& requests, const Launcher& server,
                          const Settings& settings) {
  Report report{.subject = {.has_server_command = true, .is_conversation = true},
                .leakage = settings.leakage,
                .gates_conformance = settings.gates_conformance,
                .seed = settings.seed};
  Departures departures(report.failures);
  const auto send_all = [&]() -> Outcome {
    ServerPair servers({server, departures});
    for (std::size_t number = 1; number <= requests.size(); ++number) {
      const Bytes& request = requests[number - 1];
      departures.begin_step(number, concat("request ", number), Phase::update);
      if (servers.is_free(request)) {
        throw Error(concat("request ", number, " is a ", wire::type_name(request),
                           " that a server is free to answer in another way; see drivers.md"));
      }
      Outcome outcome = servers.check(request);
      report.profile = servers.state().param.profile;
      if (!outcome.has_passed()) return outcome;
    }
    return servers.check_end();
  };
  report.outcome = outcome_of_stages(send_all, departures);
  return report;
}

}  // namespace espcks::audit
