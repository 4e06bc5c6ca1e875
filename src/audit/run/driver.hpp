#pragma once

#include "audit/run/deployment.hpp"
#include "audit/run/peer.hpp"

/// The protocol of spec/drivers.md.
namespace espcks::audit {

/// The command ended a step with {"error": ...}.
class PeerGaveUp : public PeerEnded {
 public:
  using PeerEnded::PeerEnded;
};

/// Each of these runs one step of a client, and gives its requests to `serve`.
namespace driver {

/// The six keys, by name, in the order of `scheme::Keys::fields`; none unless `needs_keys`.
std::vector<std::pair<std::string_view, Bytes>> setup(Peer& client, const Serve& serve,
                                                      scheme::Profile profile,
                                                      std::uint32_t capacity, bool needs_keys);
void update(Peer& client, const Serve& serve, std::span<const scheme::Triple> triples);
std::multiset<Bytes> search(Peer& client, const Serve& serve,
                            const std::vector<std::string>& words);

/// A server's reply to one request.
Bytes ask(Peer& server, ByteView request);

/// A leakage command's next answer, as a text that is equal for equal JSON values.
std::string next_leakage(Peer& function);

}  // namespace driver
}  // namespace espcks::audit
