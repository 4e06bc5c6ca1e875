#include "scheme/party/link.hpp"

#include "support/text.hpp"

namespace espcks::party {

wire::State Link::hello(const scheme::Parameters& param) {
  auto state = call<wire::State>(wire::Hello{param.vault});
  if (state.param != param) throw Error("the server's index has other parameters than these keys");
  return state;
}

wire::Message Link::exchange(const wire::Message& request) {
  wire::Message reply = wire::decode(channel_->exchange(wire::encode(request)));
  if (const auto* refusal = std::get_if<wire::Refusal>(&reply)) {
    throw Refused(refusal->reason, "server: " + printable(refusal->text));
  }
  return reply;
}

}  // namespace espcks::party
