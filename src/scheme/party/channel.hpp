#pragma once

#include "support/bytes.hpp"

namespace espcks::party {

enum class Role : std::uint8_t { owner, user, server, last = server };

constexpr std::string_view name_of(Role role) {
  return std::array{"owner", "user", "server"}.at(static_cast<std::size_t>(role));
}

/// A connection to the server. Only bytes cross it, even inside one process.
class Channel {
 public:
  virtual ~Channel() = default;
  /// Sends one frame, and returns the frame that answers it.
  virtual Bytes exchange(ByteView request) = 0;
};

}  // namespace espcks::party
