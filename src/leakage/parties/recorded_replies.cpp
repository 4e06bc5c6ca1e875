#include "leakage/parties/recorded_replies.hpp"

#include "leakage/parties/odxt.hpp"
#include "scheme/party/session.hpp"
#include "support/text.hpp"

namespace espcks::audit {
namespace {

bool sets_up_baseline(ByteView request) {
  return wire::is<wire::Setup>(request) &&
         std::get<wire::Setup>(wire::decode(request)).param.profile == scheme::Profile::odxt;
}

}  // namespace

void RecordedReplyChecker::add(const Frame& frame) {
  if (!violations_.empty()) return;  // the two servers' states may now differ
  Connection& connection = connections_[frame.connection];
  if (frame.is_request) {
    connection.request.assign(frame.bytes.begin(), frame.bytes.end());
    return;
  }
  const Bytes request = std::exchange(connection.request, {});
  // A refused request stored nothing, and its cause, such as a full disk, need not recur.
  if (wire::is<wire::Refusal>(frame.bytes)) {
    // Our server refuses an empty frame, which ends its open batch as the recorded refusal did.
    if (connection.server) connection.server->exchange({});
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
  const bool is_search =
      wire::is<scheme::Tokens, scheme::Rows, scheme::Probes, wire::Fetch>(request);
  violations_.push_back({FindingKind::protocol_violation, is_search ? Phase::search : Phase::update,
                         refusal != nullptr
                             ? concat("our server refuses a ", type, " message: ", refusal->text)
                             : concat("our server answers a ", type, " message differently")});
}

}  // namespace espcks::audit
