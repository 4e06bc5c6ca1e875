#pragma once

#include <functional>
#include <memory>

#include "scheme/party/channel.hpp"

namespace espcks::audit {

/// One message at the server's boundary.
struct Frame {
  std::uint64_t connection = 0;
  party::Role peer = party::Role::owner;
  bool is_request = true;
  ByteView bytes;
};

struct Exchange {
  Bytes request;
  Bytes reply;
};

using Sink = std::function<void(const Frame&)>;

/// Shows `sink` everything that crosses a channel. With no sink, returns the channel itself.
std::unique_ptr<party::Channel> recorded(std::unique_ptr<party::Channel> channel,
                                         std::uint64_t connection, party::Role peer, Sink sink);

}  // namespace espcks::audit
