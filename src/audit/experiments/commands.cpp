#include "audit/experiments/commands.hpp"

#include "audit/experiments/audit.hpp"
#include "audit/experiments/server_runs.hpp"
#include "audit/keyed/conformance.hpp"
#include "audit/plain/builtin.hpp"
#include "audit/run/deployment.hpp"
#include "audit/run/driver.hpp"
#include "scheme/base/text.hpp"
#include "scheme/crypto/seeded_random.hpp"

namespace espcks::audit {
namespace {

TestedServer tested_server(const Commands& commands, Departures& departures) {
  ServerFailure* failure = commands.server_failure;
  return {commands.server, departures, failure != nullptr ? &failure->requests : nullptr};
}

/// One process of each command, through one history.
class Start {
 public:
  Start(std::size_t number, const Commands& commands, const Settings& settings,
        Departures& departures, Draws& draws, Sink sink)
      : number_(number),
        is_variant_(commands.is_variant),
        stops_at_departure_(commands.stops_at_departure),
        workers_(settings.workers),
        random_(settings.seed, "parties"),
        departures_(departures),
        sink_(std::move(sink)),
        conformance_(departures, draws, workers_),
        servers_(tested_server(commands, departures), {}, workers_),
        client_(commands.client ? commands.client() : nullptr) {}

  /// Gives `run` the answers and s-terms as they come, and at the end the view.
  void play(const History& history, scheme::Profile profile, Run& run,
            std::size_t least_capacity = 0) {
    const std::uint32_t capacity =
        capacity_for(profile, std::max(least_capacity, history.triples()));
    triples_ = capacity;
    Conformance::NamedKeys keys;
    step(
        "setup", Phase::update,
        [&] {
          if (client_) keys = driver::setup(*client_, serve_, profile, capacity, !is_variant_);
          if (!client_)
            ours_.emplace(Deployment::Options{profile, capacity, workers_, {}, {}, serve_},
                          random_);
        },
        [&](Conversation& talk) { conformance_.setup(talk, profile, capacity, keys); });
    in_order(
        history.batches.size(), history.searches,
        [&](std::uint32_t batch) { update(batch, history); },
        [&](std::size_t s) {
          workers_.report("searching", s, history.searches.size());
          search(s, history.searches[s], run);
        });
    for (Peer* peer : {client_.get(), servers_.process()}) {
      speaker_ = peer;
      try {
        if (peer != nullptr) peer->finish();
      } catch (const Error& error) {
        throw Error(concat("after ", blame(error)));
      }
    }
    run.view = builder_.finish(workers_);
  }

 private:
  void update(std::uint32_t batch, const History& history) {
    const std::vector<scheme::Triple>& triples = history.batches[batch - 1];
    triples_ += triples.size();
    step(
        concat("update ", batch), Phase::update,
        [&] { ours_ ? ours_->update(triples) : driver::update(*client_, serve_, triples); },
        [&](Conversation& talk) { conformance_.update(talk, triples, history.names); });
  }

  void search(std::size_t s, const PlainSearch& search, Run& run) {
    std::multiset<Bytes> answer;
    const auto ask = [&] {
      if (ours_) return run.answers.push_back(ours_->search(search.query()));
      answer = driver::search(*client_, serve_, search.words);
      std::set<scheme::Id>& ids = run.answers.emplace_back();
      for (const Bytes& id : answer) {
        ids.insert(id.size() == sizeof(scheme::Id) ? leading<scheme::Id>(id) : scheme::Id{});
      }
    };
    step(concat("search ", s + 1), Phase::search, ask, [&](Conversation& talk) {
      run.s_terms.push_back(conformance_.search(talk, search.query(), answer));
    });
  }

  void step(const std::string& name, Phase phase, const std::function<void()>& act,
            const std::function<void(Conversation&)>& check) {
    ++steps_;
    departures_.begin_step(
        steps_,
        concat("step ", steps_, " (", name, ")", number_ > 1 ? concat(" of start ", number_) : ""),
        phase);
    exchanges_.clear();
    speaker_ = client_.get();
    try {
      act();
    } catch (const PeerEnded& ended) {
      follow(check, /*was_finished=*/false);
      const bool gave_up = dynamic_cast<const PeerGaveUp*>(&ended) != nullptr;
      if (departures_.none() &&
          (is_variant_ || !gave_up || speaker_ != client_.get() || steps_ == 1)) {
        throw Error(concat("in ", blame(ended)));
      }
      if (departures_.none()) {
        departures_.note({.message = "error",
                          .field = "step",
                          .line = "drivers.md",
                          .remark = concat("the step is valid, and ", last_exchange(),
                                           " the client ", ended.what())});
      }
      throw Stopped(concat("in ", blame(ended)));
    } catch (const Stopped&) {
      throw;
    } catch (const Error& error) {
      throw Error(concat("in ", blame(error)));
    }
    if (!follow(check, /*was_finished=*/true)) {
      throw Stopped(concat("the requests of ", departures_.step(), " cannot be followed further"));
    }
    if (stops_at_departure_ && !departures_.none()) throw Stopped("it has departed");
    for (const auto& [request, reply] : exchanges_) {
      builder_.add({1, party::Role::owner, true, request});
      builder_.add({1, party::Role::owner, false, reply});
    }
  }

  /// Checks the step's requests, and says whether they make a whole step that the server took.
  bool follow(const std::function<void(Conversation&)>& check, bool was_finished) {
    if (!client_ || is_variant_) return true;
    bool is_whole = true;
    try {
      Conversation talk(exchanges_, was_finished, departures_);
      check(talk);
    } catch (const Conversation::Lost&) {
      is_whole = false;
    }
    for (const auto& [request, reply] : exchanges_) {
      if (wire::type_name(reply) != "Refusal") continue;
      const std::string why = std::get<wire::Refusal>(wire::decode(reply)).text;
      departures_.note({.message = wire::type_name(request),
                        .field = "frame",
                        .received = first_bytes(request),
                        .remark = concat("the server refuses it: ", why)});
      return false;
    }
    return is_whole;
  }

  Bytes serve(ByteView request) {
    // Far more than the frames of any list, and few enough to stop a loop.
    if (const std::size_t most = 200 + triples_ / 16; exchanges_.size() == most) {
      throw Error(concat("sent more than ", most, " requests; a list goes in full frames"));
    }
    if (sink_) sink_({1, party::Role::owner, true, request});
    speaker_ = servers_.process();
    auto [expected, reply, do_agree] = servers_.send(request);
    speaker_ = client_.get();
    if (is_variant_ && wire::type_name(expected) == "Refusal") {
      throw Error(concat("made a change that the wire cannot carry: the server refuses its ",
                         wire::type_name(request), ": ",
                         std::get<wire::Refusal>(wire::decode(expected)).text));
    }
    if (sink_) sink_({1, party::Role::owner, false, reply});
    if (!do_agree) {
      throw Stopped(concat("the server's reply in ", departures_.step(), " is not ours"));
    }
    exchanges_.push_back({Bytes(request.begin(), request.end()), expected});
    return std::move(reply);
  }

  [[nodiscard]] std::string last_exchange() const {
    if (exchanges_.empty()) return "before any request";
    const auto& [request, reply] = exchanges_.back();
    const auto number = std::ranges::count(exchanges_, wire::type_name(request), [](const auto& e) {
      return wire::type_name(e.request);
    });
    return concat("after ", wire::type_name(reply), " in reply to its ", wire::type_name(request),
                  " number ", number);
  }

  [[nodiscard]] std::string blame(const Error& error) const {
    if (speaker_ == nullptr) return concat(departures_.step(), ": ", error.what());
    return concat(departures_.step(), ", the ", speaker_ == client_.get() ? "client" : "server",
                  " command ", error.what());
  }

  std::size_t number_;
  bool is_variant_;
  bool stops_at_departure_;
  const Workers& workers_;
  crypto::SeededRandom random_;
  Departures& departures_;
  Sink sink_;
  Conformance conformance_;
  ViewBuilder builder_;

  Twins servers_;
  std::unique_ptr<Peer> client_;
  std::optional<Deployment> ours_;  // in place of a client command
  Serve serve_ = [this](ByteView request) { return serve(request); };

  const Peer* speaker_ = nullptr;  // whose turn it is
  std::size_t steps_ = 0;
  std::size_t triples_ = 0;          // so far, and the capacity
  std::vector<Exchange> exchanges_;  // of this step
};

void restart_client(const Commands& commands, scheme::Profile profile, const Settings& settings,
                    Departures& departures, Draws& draws) {
  std::size_t number = 1;
  for (const auto& [workload, least_capacity] : restarts_for(profile)) {
    // They are for random choices and rare sizes, and would only repeat a departure.
    if (!departures.none()) return;
    const History history =
        make_seeded_history(workload, layer_of(profile), settings.seed + ++number);
    Run unused;
    Start(number, {commands.client}, settings, departures, draws, {})
        .play(history, profile, unused, least_capacity);
  }
}

/// Runs `play`, and notes what ends it early.
void until_stopped(Run& run, const std::function<void()>& play) try {
  play();
} catch (const Stopped& stopped) {
  run.stopped = stopped.what();
} catch (const Error& error) {
  run.stopped = run.error = error.what();
}

}  // namespace

Run run_client(const History& history, scheme::Profile profile, const Launcher& client,
               std::size_t capacity) {
  if (profile == scheme::Profile::odxt) throw Error("a command is audited as paper or repaired");
  Run run;
  Departures departures(run.findings);
  Draws draws;
  const Settings settings;
  Start(1, {.client = client, .is_variant = true}, settings, departures, draws, {})
      .play(history, profile, run, capacity);
  return run;
}

Report audit_commands(const Workload& workload, scheme::Profile profile, const Commands& commands,
                      const Settings& settings, const Sink& sink) {
  if (!commands.client && !commands.server)
    return audit_workload(workload, profile, settings, sink);
  if (profile == scheme::Profile::odxt) throw Error("a command is audited as paper or repaired");
  const History history = make_seeded_history(workload, layer_of(profile), settings.seed);
  Run run{.subject = commands.subject(), .view = {.param = {.profile = profile}}};
  Departures departures(run.findings);
  Draws draws;
  until_stopped(run, [&] {
    Start(1, commands, settings, departures, draws, sink).play(history, profile, run);
    // Shrinking a departure needs no more, and `Stopped` skips the slow checks of the view.
    if (commands.is_history_only && commands.stops_at_departure)
      throw Stopped("it has not departed");
    if (commands.is_history_only || commands.is_variant) return;
    if (commands.client) restart_client(commands, profile, settings, departures, draws);
    if (!commands.server) return;
    if (commands.server_failure != nullptr) commands.server_failure->is_in_history = false;
    const TestedServer server = tested_server(commands, departures);
    run_negative_cases(server, profile);
    run_mutated_conversations(server, profile, commands.mutations, settings.seed);
  });
  for (const Findings& more : {test_values(draws), test_shuffles(draws)}) {
    run.findings.insert(run.findings.end(), more.begin(), more.end());
  }
  return audit_run(std::move(run), history, settings);
}

Report audit_conversation(const Frames& requests, const Launcher& server,
                          const Settings& settings) {
  Run run{.subject = {.has_server_command = true, .is_conversation = true}};
  Departures departures(run.findings);
  until_stopped(run, [&] {
    Twins twins({server, departures});
    for (std::size_t number = 1; number <= requests.size(); ++number) {
      const Bytes& request = requests[number - 1];
      departures.begin_step(number, concat("request ", number), Phase::update);
      if (twins.is_free(request)) {
        throw Error(concat("request ", number, " is a ", wire::type_name(request),
                           " that a server is free to answer in another way; see drivers.md"));
      }
      const bool do_agree = twins.agree_on(request);
      run.view.param = twins.state().param;
      if (!do_agree) return;
    }
  });
  return {.subject = run.subject,
          .profile = run.view.param.profile,
          .leakage = settings.leakage,
          .gates_conformance = settings.gates_conformance,
          .seed = settings.seed,
          .failures = std::move(run.findings),
          .stopped = run.stopped,
          .error = run.error};
}

}  // namespace espcks::audit
