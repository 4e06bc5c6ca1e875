#pragma once

#include <memory>

#include "espcks/error.hpp"
#include "scheme/party/channel.hpp"
#include "scheme/wire/message.hpp"

namespace espcks::party {

class Refused : public Error {
 public:
  Refused(wire::Reason reason, const std::string& text) : Error(text), reason_(reason) {}
  [[nodiscard]] wire::Reason reason() const { return reason_; }

 private:
  wire::Reason reason_;
};

/// A client's end of a channel, in typed messages.
class Link {
 public:
  explicit Link(std::unique_ptr<Channel> channel) : channel_(std::move(channel)) {}

  /// Selects the index with these parameters, and returns its state.
  wire::State hello(const scheme::Parameters& param);

  /// Throws `Refused` if the server refuses.
  wire::Message exchange(const wire::Message& request);

  template <class Reply>
  Reply call(const wire::Message& request) {
    return expect<Reply>(exchange(request));
  }

  /// Sends a list in frames. The arguments are those of `wire::send_list`.
  template <class Frame>
  void send_list(const auto&... list) {
    wire::send_list<Frame>(list..., [this](Frame frame) { call<wire::Ok>(std::move(frame)); });
  }

  template <class Reply>
  static Reply expect(wire::Message reply) {
    if (auto* expected = std::get_if<Reply>(&reply)) return std::move(*expected);
    throw Error("the server answered with the wrong type of message");
  }

 private:
  std::unique_ptr<Channel> channel_;
};

}  // namespace espcks::party
