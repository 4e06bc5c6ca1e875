#pragma once

#include "vault/client/client.hpp"

namespace espcks::vault {

struct RebuildSummary {
  std::size_t documents = 0;
  std::size_t versions_dropped = 0;  // that had been replaced or removed
};

/// Copies the live documents into a new index under new keys, and switches to it atomically.
/// It needs the keys and the server's data, and none of the owner's state.
/// Unless it `accepts_loss`, it refuses a server that the owner's state shows to be missing some.
RebuildSummary rebuild(Client& client, std::optional<std::uint32_t> capacity, bool accepts_loss);

}  // namespace espcks::vault
