#pragma once

#include "support/files.hpp"
#include "vault/net/transport_key.hpp"

namespace espcks::vault {

inline constexpr std::string_view kTransportFileName = "transport.key";
inline constexpr std::string_view kServerFolderName = "server";

/// The file that every party's vault has: who it is, and how it reaches or admits the others.
struct TransportFile {
  static constexpr std::string_view kMagic = "espcks transport key\n";

  party::Role role = party::Role::owner;
  std::string server;     // HOST:PORT; empty if the server runs inside the process
  net::TransportKey key;  // a user's own; otherwise the owner's, from which a user's is derived

  static auto fields(auto& f) { return std::tie(f.role, f.server, f.key); }
};

/// After `grant server`, the owner's own copy of the server's data must not change: two indexes
/// that went separate ways would use the same counters.
void mark_handed_over(const Path& folder);
bool is_handed_over(const Path& folder);
void require_not_handed_over(const Path& folder);

/// Throws if `folder` is not a vault.
void require_vault(const Path& folder);
TransportFile load_transport_file(const Path& folder);

}  // namespace espcks::vault
