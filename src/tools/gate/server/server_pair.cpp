#include "tools/gate/server/server_pair.hpp"

namespace espcks::audit {
namespace {

bool has_too_many_items(const wire::Message& request) {
  if (const auto* list = std::get_if<wire::Entries>(&request))
    return list->entries.size() > wire::Entries::kPerFrame;
  if (const auto* list = std::get_if<wire::Counts>(&request))
    return list->ecnts.size() > wire::Counts::kPerFrame;
  if (const auto* list = std::get_if<wire::Cells>(&request))
    return list->cells.size() > wire::Cells::kPerFrame;
  const auto* list = std::get_if<scheme::Rows>(&request);
  return list != nullptr && !list->rows.empty() &&
         list->rows.size() > wire::rows_per_frame(list->rows.front().xtokens.size());
}

bool repeats_a_position(const scheme::Probe& probe) {
  return std::set(probe.S.begin(), probe.S.end()).size() < probe.S.size();
}

/// Runs `talk`, which speaks to the server command, and says how that ended.
Outcome outcome_of_command(const std::function<void()>& talk) try {
  talk();
  return {};
} catch (const CommandFailed& failure) {
  Outcome outcome = failure.outcome();
  outcome.blamed = Outcome::Party::server;
  return outcome;
}

}  // namespace

ServerPair::ServerPair(TestedServer server, std::optional<scheme::Profile> profile,
                       const Workers& workers)
    : server_(std::move(server)), profile_(profile), ours_(store_, party::Role::owner, workers) {
  if (server_.launch) theirs_.emplace(server_.launch);
}

std::unique_ptr<store::Database> ServerPair::database() {
  const auto vault = store_.in_service();
  return vault ? store_.open(*vault) : nullptr;
}

wire::State ServerPair::state() {
  const auto opened = database();
  return opened ? opened->state() : wire::State{};
}

bool ServerPair::is_free(ByteView frame) {
  const auto request = decoded_if_valid(frame);
  if (!request) return false;
  if (needs_hello_) return !wire::is<wire::Hello>(*request);
  if (const auto* setup = std::get_if<wire::Setup>(&*request)) return is_free(*setup);
  if (const auto* probes = std::get_if<scheme::Probes>(&*request)) return is_free(*probes);
  const bool is_optional = wire::is<wire::Bits, wire::Pieces, wire::Fetch, wire::Switch>(*request);
  return is_optional || has_too_many_items(*request);
}

// A server need not support a second index, nor the profile that it is not being tested under.
bool ServerPair::is_free(const wire::Setup& setup) {
  if (const auto vault = store_.in_service()) return setup.param.vault != *vault;
  const scheme::Profile asked = setup.param.profile;
  return profile_ && asked != *profile_ && asked != scheme::Profile::odxt;
}

// The manual does not say how long a server keeps the rows of round 2, nor whether a position that
// comes twice counts twice.
bool ServerPair::is_free(const scheme::Probes& probes) const {
  if (follows_rows_) return std::ranges::any_of(probes.sBFList, repeats_a_position);
  return has_had_rows_ || probes.sBFList.empty();
}

// A request with two faults may be refused for either.
bool ServerPair::may_get_either_reason(ByteView frame) {
  if (!wire::is<wire::Hello, wire::Begin>(frame)) return false;
  const auto request = decoded_if_valid(frame);
  if (!request) return false;
  const auto* begin = std::get_if<wire::Begin>(&*request);
  if (begin == nullptr) return is_in_batch_ || !store_.in_service();
  const wire::State now = state();
  const std::uint64_t entries = now.entries + begin->triples;
  const bool passes_capacity =
      now.param.profile == scheme::Profile::paper && entries > now.param.capacity;
  return is_in_batch_ || begin->triples > wire::kMaxTriples || begin->keywords > entries ||
         passes_capacity;
}

void ServerPair::follow_connection(ByteView request, ByteView our_reply) {
  const bool is_refused = wire::is<wire::Refusal>(our_reply);
  follows_rows_ = !is_refused && wire::is<scheme::Rows>(request);
  has_had_rows_ = !is_refused && (has_had_rows_ || follows_rows_);
  is_in_batch_ = wire::is<wire::Ok>(our_reply) && !wire::is<wire::Commit>(request);
  if (wire::is<wire::Hello>(request)) needs_hello_ = is_refused && store_.in_service();
}

ServerPair::Replies ServerPair::send(ByteView request) {
  const bool any_reason_will_do = may_get_either_reason(request);
  Replies replies{.ours = ours_.exchange(request)};
  follow_connection(request, replies.ours);
  if (server_.sink) record_exchange(server_.sink, request, replies.ours);
  if (!theirs_) return {replies.ours, replies.ours};

  const bool is_kept = keeps_requests();
  if (is_kept) requests_.emplace_back(request.begin(), request.end());
  replies.outcome = outcome_of_command([&] { replies.theirs = theirs_->exchange(request); });
  if (replies.outcome.has_passed()) {
    const bool both_refuse = wire::is<wire::Refusal>(replies.ours) &&
                             wire::is<wire::Refusal>(replies.theirs) &&
                             decoded_if_valid(replies.theirs);
    const bool agree = (any_reason_will_do && both_refuse) ||
                       server_.departures.compare_reply(request, replies.ours, replies.theirs);
    if (!agree) replies.outcome = {.ending = Ending::departed, .blamed = Outcome::Party::server};
  }
  if (is_kept && !replies.outcome.has_passed()) *server_.failed_on = std::move(requests_);
  return replies;
}

Outcome ServerPair::check(ByteView request) {
  Outcome outcome;
  if (needs_hello_ && !wire::is<wire::Hello>(request)) outcome = send(hello()).outcome;
  if (outcome.has_passed() && !is_free(request)) outcome = send(request).outcome;
  return outcome.is_error() ? server_.departures.outcome_of(outcome) : outcome;
}

Outcome ServerPair::check_all(const Frames& requests) {
  for (const Bytes& request : requests) {
    if (Outcome outcome = check(request); !outcome.has_passed()) return outcome;
  }
  return {};
}

Outcome ServerPair::finish() {
  if (!theirs_) return {};
  Outcome outcome = outcome_of_command([&] { theirs_->finish(); });
  if (keeps_requests() && !outcome.has_passed()) *server_.failed_on = std::move(requests_);
  return outcome;
}

Outcome ServerPair::check_end() {
  const Outcome outcome = finish();
  return outcome.has_passed() ? outcome : with_place(outcome, "after " + server_.departures.step());
}

}  // namespace espcks::audit
