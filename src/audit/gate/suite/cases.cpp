#include "audit/gate/suite/cases.hpp"

#include "audit/gate/client/bad_replies.hpp"
#include "audit/gate/history_run.hpp"
#include "audit/gate/server/server_stages.hpp"
#include "audit/history/builtin.hpp"
#include "audit/history/small_histories.hpp"
#include "support/text.hpp"

namespace espcks::audit {
namespace {

using scheme::Profile;
using Cases = std::vector<GateCase>;
/// A large history is made only if its case runs.
using MakeStarts = std::function<std::vector<Restart>(Profile)>;

constexpr std::size_t kRandomConversations = 1000;

/// Each test of randomness has a small chance of a false alarm, so only a few cases make them.
enum class Randomness : std::uint8_t { ignored, tested };

Outcome play(const Restart& start, HistoryRun::Options options, const TestedServer& server,
             RandomChoices& choices, const GateTarget& target) {
  options.stops_at_departure = true;
  options.keeps_view = false;
  options.least_capacity = start.least_capacity;
  const History history =
      make_seeded_history(start.workload, update_policy_of(target.profile), target.settings.seed);
  Run unused;
  return HistoryRun(options, server, choices, target.settings).run(history, target.profile, unused);
}

GateCase client_case(const std::string& name, const MakeStarts& make_starts,
                     Randomness randomness) {
  const auto run_case = [=](const GateTarget& target, CaseRun& run) {
    Departures departures(run.findings);
    RandomChoices choices;
    const std::vector<Restart> starts = make_starts(target.profile);
    for (std::size_t i = 0; i < starts.size(); ++i) {
      run.workload = starts[i].workload;
      run.outcome = play(starts[i], {.client = target.client, .start = i + 1},
                         {nullptr, departures}, choices, target);
      if (run.has_failed()) return;
    }
    if (randomness == Randomness::ignored) return;
    run.workload = starts.front().workload;
    run.findings = test_values(choices);
    std::ranges::move(test_shuffles(choices), std::back_inserter(run.findings));
  };
  return {"client/" + name, run_case};
}

GateCase server_history_case(const std::string& name, const MakeStarts& make_starts) {
  const auto run_case = [=](const GateTarget& target, CaseRun& run) {
    Departures departures(run.findings);
    RandomChoices unused;
    const Restart start = make_starts(target.profile).front();
    run.workload = start.workload;
    run.outcome =
        play(start, {}, {target.server, departures, &run.server_failure.requests}, unused, target);
  };
  return {"server/" + name, run_case};
}

/// `talk` gets a stream of random values of its own, so a case is the same whichever others run.
GateCase server_case(
    const std::string& name,
    const std::function<Outcome(const TestedServer&, Profile, crypto::Random&)>& talk) {
  const auto run_case = [=](const GateTarget& target, CaseRun& run) {
    Departures departures(run.findings);
    crypto::SeededRandom random(target.settings.seed, name);
    run.server_failure.is_in_history = false;
    run.outcome =
        talk({target.server, departures, &run.server_failure.requests}, target.profile, random);
  };
  return {"server/" + name, run_case};
}

MakeStarts one_start(const Restart& start) {
  return [start](Profile /*profile*/) { return std::vector{start}; };
}

/// A key or a nonce that is the same at each start shows only if the client is started again.
std::vector<Restart> with_later_starts(Workload workload) {
  std::vector<Restart> starts = starts_with_many_nonces();
  starts.insert(starts.begin(), Restart{std::move(workload)});
  return starts;
}

void add_small_histories(Cases& cases, Profile profile) {
  for (const SmallHistory& small : small_histories()) {
    if (small.needs_paper && profile != Profile::paper) continue;
    const std::string name = "history/" + small.name;
    cases.push_back(client_case(name, one_start({small.workload}), Randomness::ignored));
    if (small.concerns_server)
      cases.push_back(server_history_case(name, one_start({small.workload})));
  }
}

void add_bad_replies(Cases& cases) {
  for (const BadReply& bad : bad_replies()) {
    const auto run_case = [bad](const GateTarget& target, CaseRun& run) {
      Rejection rejection = try_bad_reply(bad, target.client, target.profile);
      run.outcome = std::move(rejection.outcome);
      run.why_untried = std::move(rejection.why_untried);
    };
    cases.push_back({concat("client/replies/", bad.name), run_case});
  }
}

void add_conversations(Cases& cases, std::string_view group,
                       const std::vector<Conversation>& conversations) {
  for (const Conversation& conversation : conversations) {
    const auto talk = [conversation](const TestedServer& server, Profile /*profile*/,
                                     crypto::Random& random) {
      return run_conversation(server, conversation.make_requests(random));
    };
    cases.push_back(server_case(concat(group, "/", conversation.name), talk));
  }
}

void add_large_cases(Cases& cases, Profile profile) {
  cases.push_back(
      server_case("fuzz/random-conversations",
                  [](const TestedServer& server, Profile of_index, crypto::Random& random) {
                    return run_random_conversations(server, of_index, kRandomConversations, random);
                  }));
  // Under `repaired`, the built-in history has these two sizes itself.
  if (profile == Profile::paper) {
    cases.push_back(
        client_case("large/257-batches", one_start(many_empty_batches()), Randomness::ignored));
    cases.push_back(
        client_case("large/capacity", one_start(large_capacity()), Randomness::ignored));
  }
  const auto built_in = [](Profile of_index) {
    return std::vector<Restart>{{builtin_workload(of_index)}};
  };
  cases.push_back(client_case("large/built-in-history", built_in, Randomness::tested));
  cases.push_back(server_history_case("large/built-in-history", built_in));
}

}  // namespace

std::vector<GateCase> gate_cases(Profile profile) {
  Cases cases;
  add_small_histories(cases, profile);
  cases.push_back(client_case(
      "randomness/keys-and-nonces", [](Profile /*profile*/) { return starts_with_many_nonces(); },
      Randomness::tested));
  cases.push_back(
      client_case("randomness/shuffles", one_start({many_shuffles()}), Randomness::tested));
  add_bad_replies(cases);
  add_conversations(cases, "negative", negative_conversations(profile));
  add_conversations(cases, "edges", edge_conversations(profile));
  add_large_cases(cases, profile);
  return cases;
}

std::vector<GateCase> cases_for(const std::string& name, const Workload& workload) {
  const auto starts = [workload](Profile /*profile*/) { return with_later_starts(workload); };
  return {client_case(name, starts, Randomness::tested), server_history_case(name, starts)};
}

GateCase case_for(const std::string& name, const Frames& requests) {
  const auto run_case = [requests](const GateTarget& target, CaseRun& run) {
    Report report = audit_conversation(requests, target.server, target.settings);
    run.findings = std::move(report.failures);
    run.outcome = std::move(report.outcome);
    run.server_failure = {.requests = requests, .is_in_history = false};
  };
  return {"server/" + name, run_case};
}

Outcome try_to_start(const GateTarget& target) {
  const auto first_step = [&](const Launcher& client, const Launcher& server) {
    Findings unused;
    Departures departures(unused);
    ServerPair servers({server, departures});
    crypto::SeededRandom random(target.settings.seed, "start");
    return Player({.client = client}, servers, random, {})
        .setup(target.profile, capacity_for(target.profile, 1));
  };
  // A command that fails after its first request has started, so the cases can say what is wrong.
  for (const auto& [client, server] :
       {std::pair(target.client, Launcher()), std::pair(Launcher(), target.server)}) {
    if (!client && !server) continue;
    const PlayedStep played = first_step(client, server);
    if (played.outcome.is_error() && played.exchanges.empty())
      return with_place(played.outcome, "at its start");
  }
  return {};
}

}  // namespace espcks::audit
