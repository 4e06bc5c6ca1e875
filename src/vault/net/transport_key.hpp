#pragma once

#include "scheme/blocks/messages.hpp"
#include "scheme/crypto/hash.hpp"
#include "scheme/party/channel.hpp"

namespace espcks::net {

/// A TLS pre-shared key. It opens a connection and decrypts nothing that is stored.
using TransportKey = crypto::Secret<struct TransportKeyRole>;

/// The users' key follows from the vault's id, so the switch that ends a rebuild also revokes it.
inline TransportKey user_key(const TransportKey& owner_key, const scheme::VaultId& vault) {
  return crypto::Prf(owner_key).derive<TransportKey>(crypto::Tuple("user", vault));
}

}  // namespace espcks::net
