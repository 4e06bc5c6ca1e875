#pragma once

#include <functional>
#include <optional>

#include "espcks/error.hpp"
#include "scheme/wire/message.hpp"
#include "vault/net/socket.hpp"
#include "vault/net/transport_key.hpp"

namespace espcks::net {

/// The peers' keys differ.
class HandshakeFailed : public Error {
 public:
  using Error::Error;
};

/// The key of the role that a client claims, owner or user.
using KeyLookup = std::function<TransportKey(party::Role)>;

/// Frames over TLS 1.2 with ECDHE-PSK. Each frame follows its length in four big-endian bytes.
class TlsStream {
 public:
  /// Runs the handshake: as a client in `role`, or without one as the server.
  /// `socket` must outlive the stream.
  TlsStream(const Descriptor& socket, std::optional<party::Role> role, KeyLookup key_of,
            Clock::time_point deadline, std::size_t frame_limit = wire::kMaxFrameBytes);
  ~TlsStream();

  /// The role whose key the handshake proved.
  [[nodiscard]] party::Role client_role() const { return client_role_; }

  void send(ByteView frame, Clock::time_point deadline);
  /// Refuses a frame that is past the limit as soon as it has read the length.
  Bytes receive(Clock::time_point deadline);

  /// The two halves of `send`, for bytes that need not be a frame.
  void queue(ByteView bytes);
  void flush(Clock::time_point deadline);

 private:
  class Engine;

  void read_until(const std::function<bool()>& is_done, std::size_t budget,
                  Clock::time_point deadline);

  const Descriptor& socket_;
  std::size_t frame_limit_;
  std::unique_ptr<Engine> engine_;
  party::Role client_role_ = party::Role::user;
};

}  // namespace espcks::net
