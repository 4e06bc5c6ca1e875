#include "tools/gate/history_check.hpp"

#include "support/text.hpp"

namespace espcks::audit {
namespace {

Outcome stopped_by_departure(std::string why) { return {Ending::departed, std::move(why)}; }

/// An id of the wrong length becomes all zeros, so that the answer is wrong for the auditor too.
Answer ids_in(const ReportedIds& answer) {
  Answer ids;
  for (const Bytes& id : answer) {
    ids.insert(id.size() == sizeof(scheme::Id) ? leading<scheme::Id>(id) : scheme::Id{});
  }
  return ids;
}

/// "after Positions in reply to its Rows number 2"
std::string after_last_exchange(const std::vector<Exchange>& exchanges) {
  if (exchanges.empty()) return "before any request";
  const std::string_view request = wire::type_name(exchanges.back().request);
  const auto number = std::ranges::count(exchanges, request, [](const Exchange& exchange) {
    return wire::type_name(exchange.request);
  });
  return concat("after ", wire::type_name(exchanges.back().reply), " in reply to its ", request,
                " number ", number);
}

}  // namespace

HistoryCheck::HistoryCheck(const Options& options, const TestedServer& server,
                           RandomChoices& choices, const Settings& settings)
    : options_(options),
      workers_(settings.workers),
      departures_(server.departures),
      random_(settings.seed, "parties"),
      checker_(departures_, choices, workers_),
      servers_(server, {}, workers_),
      player_({options.client, options.is_variant, options.sink}, servers_, random_, workers_) {}

Outcome HistoryCheck::run(const History& history, scheme::Profile profile, RecordedRun& run) {
  const std::size_t triples = std::max(options_.least_capacity, history.triples());
  history_ = &history;
  run_ = &run;
  outcome_ = setup(profile, capacity_for(profile, triples));
  play(history, *this, workers_);
  if (outcome_.has_stopped()) return outcome_;

  Outcome outcome = player_.finish();
  if (outcome.has_stopped()) return with_place(outcome, "after " + departures_.step());
  if (options_.keeps_view) run.view = view_.finish(workers_);
  return outcome;
}

Outcome HistoryCheck::setup(scheme::Profile profile, std::uint32_t capacity) {
  begin_step("setup", Phase::update);
  const PlayedStep played = player_.setup(profile, capacity);
  return judge(played, [&](RequestReader& requests) {
    return checker_.setup(requests, profile, capacity, played.keys);
  });
}

void HistoryCheck::update(std::span<const scheme::Triple> triples) {
  if (outcome_.has_stopped()) return;
  begin_step(concat("update ", ++updates_), Phase::update);
  outcome_ = judge(player_.update(triples), [&](RequestReader& requests) {
    return checker_.update(requests, triples, history_->names);
  });
}

// The answer goes to the run and not to `play`, since only a search that ends has one.
Answer HistoryCheck::search(const Words& words) {
  if (outcome_.has_stopped()) return {};
  begin_step(concat("search ", run_->answers.size() + 1), Phase::search);
  const PlayedStep played = player_.search(words);
  if (played.outcome.has_passed()) run_->answers.push_back(ids_in(played.answer));
  outcome_ = judge(played, [&](RequestReader& requests) {
    const auto s_term = checker_.search(requests, {words.begin(), words.end()}, played.answer);
    if (s_term) run_->s_terms.push_back(*s_term);
    return s_term.has_value();
  });
  return {};
}

void HistoryCheck::begin_step(const std::string& name, Phase phase) {
  ++steps_;
  const std::string start = options_.start > 1 ? concat(" of start ", options_.start) : "";
  departures_.begin_step(steps_, concat("step ", steps_, " (", name, ")", start), phase);
}

Outcome HistoryCheck::judge(const PlayedStep& played, const Check& check) {
  switch (played.outcome.ending) {
    case Ending::passed: return judge_finished_step(played, check);
    case Ending::departed:
      return stopped_by_departure(
          concat("the server's reply in ", departures_.step(), " is not ours"));
    case Ending::gave_up:
    case Ending::died: return judge_abandoned_step(played, check);
    default: return departures_.outcome_of(played.outcome);
  }
}

Outcome HistoryCheck::judge_finished_step(const PlayedStep& played, const Check& check) {
  if (!check_requests(played, check)) {
    return stopped_by_departure(
        concat("the requests of ", departures_.step(), " cannot be followed further"));
  }
  if (options_.stops_at_departure && departures_.has_findings())
    return stopped_by_departure("it has departed");
  if (!options_.keeps_view) return {};
  for (const auto& [request, reply] : played.exchanges)
    record_exchange(view_.sink(), request, reply);
  return {};
}

// A command often ends because of an earlier mistake, so the requests so far are still checked.
Outcome HistoryCheck::judge_abandoned_step(const PlayedStep& played, const Check& check) {
  check_requests(played, check);
  const Outcome& failure = played.outcome;
  const bool client_gave_up =
      failure.ending == Ending::gave_up && failure.blamed == Outcome::Party::client;
  // A client may give up in setup, if it lacks the profile. To give up later is a departure.
  const bool refused_a_valid_step = checks_client() && client_gave_up && steps_ > 1;
  if (refused_a_valid_step && !departures_.has_findings()) {
    departures_.note(
        {.message = "error",
         .field = "step",
         .line = "drivers.md",
         .remark = concat("the step is valid, and ", after_last_exchange(played.exchanges),
                          " the client ", failure.why_stopped)});
  }
  return departures_.outcome_of(failure);
}

// Returns whether the requests make a whole step that the server accepted.
bool HistoryCheck::check_requests(const PlayedStep& played, const Check& check) {
  if (!checks_client()) return true;
  RequestReader requests(played.exchanges, /*was_finished=*/played.outcome.has_passed(),
                         departures_);
  const bool is_whole = check(requests);
  for (const auto& [request, reply] : played.exchanges) {
    if (!wire::is<wire::Refusal>(reply)) continue;
    const std::string why = cause_of(std::get<wire::Refusal>(wire::decode(reply)));
    departures_.note({.message = wire::type_name(request),
                      .field = "frame",
                      .received = first_bytes(request),
                      .remark = concat("the server refuses it: ", why)});
    return false;
  }
  return is_whole;
}

}  // namespace espcks::audit
