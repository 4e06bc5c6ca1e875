#pragma once

#include "espcks/vault/client.hpp"

/// Makes each party's vault. None of these overwrites anything or leaves half a vault.
namespace espcks::vault {

/// `server` is HOST:PORT, or empty to keep the server's data inside the vault.
void create_owner(const Path& folder, scheme::Profile profile, std::uint32_t capacity,
                  const std::string& server);

/// Writes the owner's state for a new index.
void start_owner_state(const Path& folder, const scheme::Parameters& param);

}  // namespace espcks::vault
