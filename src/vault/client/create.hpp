#pragma once

#include "vault/client/client.hpp"

/// Makes each party's vault. None of these overwrites anything or leaves half a vault.
namespace espcks::vault {

/// `server` is HOST:PORT, or empty to keep the server's data inside the vault.
void create_owner(const Path& folder, scheme::Profile profile, std::uint32_t capacity,
                  const std::string& server);

/// Has the keys, and a transport key that the server does not let update.
void grant_user(const Client& owner, const Path& folder);

/// Has the transport secret and the server's data so far, and no scheme key.
void grant_server(const Client& owner, const Path& folder);

/// Writes the owner's state for a new index.
void start_owner_state(const Path& folder, const scheme::Parameters& param);

}  // namespace espcks::vault
