#pragma once

#include <functional>
#include <memory>

#include "scheme/party/channel.hpp"

/// The recording of all that crosses the server's boundary.
///
/// `recorded` wraps a channel and shows each frame to a sink. trace.hpp writes frames to a file and
/// reads them back, and lost_commits.hpp mends the trace of a server that crashed. What the
/// messages show is worked out in view/.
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

/// How a client reaches a server: a function from a request to its reply.
using Serve = std::function<Bytes(ByteView request)>;

using Sink = std::function<void(const Frame&)>;

/// Shows `sink` a request of the owner and its reply.
void record_exchange(const Sink& sink, ByteView request, ByteView reply,
                     std::uint64_t connection = 1);

/// Shows `sink` everything that crosses a channel. With no sink, returns the channel itself.
std::unique_ptr<party::Channel> recorded(std::unique_ptr<party::Channel> channel,
                                         std::uint64_t connection, party::Role peer, Sink sink);

}  // namespace espcks::audit
