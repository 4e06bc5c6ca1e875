#pragma once

#include "vault/net/transport_key.hpp"

namespace espcks::net {

/// A client's channel to `espcks serve`.
std::unique_ptr<party::Channel> connect(const std::string& address, party::Role role,
                                        const TransportKey& key);

}  // namespace espcks::net
