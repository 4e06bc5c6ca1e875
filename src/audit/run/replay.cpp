#include "audit/run/replay.hpp"

#include "audit/run/odxt.hpp"
#include "scheme/base/text.hpp"
#include "scheme/party/session.hpp"

namespace espcks::audit {
namespace {

bool sets_up_baseline(ByteView request) {
  return wire::type_name(request) == "Setup" &&
         std::get<wire::Setup>(wire::decode(request)).param.profile == scheme::Profile::odxt;
}

}  // namespace

void Replay::add(const Frame& frame) {
  if (!violations_.empty()) return;  // the two servers' states have parted
  Connection& connection = connections_[frame.connection];
  if (frame.is_request) {
    connection.request.assign(frame.bytes.begin(), frame.bytes.end());
    return;
  }
  const Bytes request = std::exchange(connection.request, {});
  // A refused request stored nothing, and its cause, such as a full disk, need not recur.
  if (wire::type_name(frame.bytes) == "Refusal") {
    if (connection.server) connection.server->exchange({});  // ends its batch in the same way
    return;
  }
  if (sets_up_baseline(request)) connection.server = odxt::make_server(workers_);
  if (!connection.server) {
    connection.server = std::make_unique<party::Session>(store_, frame.peer, workers_);
  }
  const Bytes reply = connection.server->exchange(request);
  if (std::ranges::equal(reply, frame.bytes)) return;

  const wire::Message ours = wire::decode(reply);
  const auto* refusal = std::get_if<wire::Refusal>(&ours);
  const std::string_view type = wire::type_name(request);
  const bool is_search = type == "Tokens" || type == "Rows" || type == "Probes" || type == "Fetch";
  violations_.push_back({Kind::protocol_violation, is_search ? Phase::search : Phase::update,
                         refusal != nullptr
                             ? concat("our server refuses a ", type, " message: ", refusal->text)
                             : concat("our server answers a ", type, " message differently")});
}

}  // namespace espcks::audit
