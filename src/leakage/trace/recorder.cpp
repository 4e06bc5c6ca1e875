#include "leakage/trace/recorder.hpp"

namespace espcks::audit {
namespace {

class Recorder final : public party::Channel {
 public:
  Recorder(std::unique_ptr<Channel> inner, std::uint64_t connection, party::Role peer, Sink sink)
      : inner_(std::move(inner)), connection_(connection), peer_(peer), sink_(std::move(sink)) {}

  Bytes exchange(ByteView request) override {
    sink_({connection_, peer_, true, request});
    Bytes reply = inner_->exchange(request);
    sink_({connection_, peer_, false, reply});
    return reply;
  }

 private:
  std::unique_ptr<Channel> inner_;
  std::uint64_t connection_;
  party::Role peer_;
  Sink sink_;
};

}  // namespace

void record_exchange(const Sink& sink, ByteView request, ByteView reply, std::uint64_t connection) {
  sink({.connection = connection, .is_request = true, .bytes = request});
  sink({.connection = connection, .is_request = false, .bytes = reply});
}

std::unique_ptr<party::Channel> recorded(std::unique_ptr<party::Channel> channel,
                                         std::uint64_t connection, party::Role peer, Sink sink) {
  if (!sink) return channel;
  return std::make_unique<Recorder>(std::move(channel), connection, peer, std::move(sink));
}

}  // namespace espcks::audit
