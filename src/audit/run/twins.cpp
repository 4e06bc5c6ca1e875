#include "audit/run/twins.hpp"

#include "audit/run/driver.hpp"
#include "scheme/base/text.hpp"

namespace espcks::audit {
namespace {

bool has_too_many_items(const wire::Message& request) {
  if (const auto* list = std::get_if<wire::Entries>(&request))
    return list->entries.size() > wire::kEntriesPerFrame;
  if (const auto* list = std::get_if<wire::Counts>(&request))
    return list->ecnts.size() > wire::kCountsPerFrame;
  if (const auto* list = std::get_if<wire::Cells>(&request))
    return list->cells.size() > wire::kCellsPerFrame;
  const auto* list = std::get_if<scheme::Rows>(&request);
  return list != nullptr && !list->rows.empty() &&
         list->rows.size() > wire::rows_per_frame(list->rows.front().xtokens.size());
}

bool repeats_a_position(const scheme::Probe& probe) {
  return std::set(probe.S.begin(), probe.S.end()).size() < probe.S.size();
}

}  // namespace

Twins::Twins(TestedServer server, std::optional<scheme::Profile> profile, const Workers& workers)
    : server_(std::move(server)),
      profile_(profile),
      ours_(store_, party::Role::owner, workers),
      theirs_(server_.launch ? server_.launch() : nullptr) {}

std::unique_ptr<store::Database> Twins::database() {
  const auto vault = store_.in_service();
  return vault ? store_.open(*vault) : nullptr;
}

wire::State Twins::state() {
  const auto opened = database();
  return opened ? opened->state() : wire::State{};
}

bool Twins::is_free(ByteView frame) {
  const auto request = decoded_if_valid(frame);
  if (!request) return false;
  if (needs_hello_) return !std::holds_alternative<wire::Hello>(*request);
  if (const auto* setup = std::get_if<wire::Setup>(&*request)) {
    if (const auto vault = store_.in_service()) return setup->param.vault != *vault;
    return profile_ && setup->param.profile != *profile_ &&
           setup->param.profile != scheme::Profile::odxt;
  }
  if (const auto* probes = std::get_if<scheme::Probes>(&*request)) {
    return follows_rows_ ? std::ranges::any_of(probes->sBFList, repeats_a_position)
                         : has_had_rows_ || probes->sBFList.empty();
  }
  const std::string_view name = wire::name_of(*request);
  return name == "Bits" || name == "Pieces" || name == "Fetch" || name == "Switch" ||
         has_too_many_items(*request);
}

bool Twins::may_get_either_reason(ByteView frame) {
  const std::string_view name = wire::type_name(frame);
  const auto request = name == "Hello" || name == "Begin" ? decoded_if_valid(frame) : std::nullopt;
  if (!request) return false;
  const auto* begin = std::get_if<wire::Begin>(&*request);
  if (begin == nullptr) return is_in_batch_ || !store_.in_service();
  const wire::State now = state();
  const std::uint64_t entries = now.entries + begin->triples;
  return is_in_batch_ || begin->triples > wire::kMaxTriples || begin->keywords > entries ||
         (now.param.profile == scheme::Profile::paper && entries > now.param.capacity);
}

void Twins::keep_requests() {
  if (server_.failed_on != nullptr) *server_.failed_on = std::move(requests_);
}

Twins::Replies Twins::send(ByteView request) {
  const bool any_reason = may_get_either_reason(request);
  Replies replies{.ours = ours_.exchange(request)};
  const std::string_view name = wire::type_name(request);
  const bool is_refused = wire::type_name(replies.ours) == "Refusal";
  follows_rows_ = !is_refused && name == "Rows";
  has_had_rows_ = !is_refused && (has_had_rows_ || follows_rows_);
  is_in_batch_ = wire::type_name(replies.ours) == "Ok" && name != "Commit";
  if (name == "Hello") needs_hello_ = is_refused && store_.in_service();
  if (!theirs_) return {replies.ours, replies.ours};

  const bool would_be_first = server_.departures.none();
  if (would_be_first && server_.failed_on != nullptr)
    requests_.emplace_back(request.begin(), request.end());
  try {
    replies.theirs = driver::ask(*theirs_, request);
  } catch (const Error&) {
    if (would_be_first) keep_requests();
    throw;
  }
  const bool both_refuse = is_refused && wire::type_name(replies.theirs) == "Refusal" &&
                           decoded_if_valid(replies.theirs);
  replies.agree = (any_reason && both_refuse) ||
                  server_.departures.compare_reply(request, replies.ours, replies.theirs);
  if (!replies.agree && would_be_first) keep_requests();
  return replies;
}

bool Twins::agree_on(ByteView request) try {
  // A refused Hello may or may not leave the index selected.
  if (needs_hello_ && wire::type_name(request) != "Hello" && !send(hello()).agree) return false;
  return is_free(request) || send(request).agree;
} catch (const Error& error) {
  const std::string why =
      concat("in ", server_.departures.step(), ", the server command ", error.what());
  if (server_.departures.none() || dynamic_cast<const PeerEnded*>(&error) == nullptr)
    throw Error(why);
  throw Stopped(why);
}

}  // namespace espcks::audit
