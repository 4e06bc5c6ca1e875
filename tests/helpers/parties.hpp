#pragma once

#include "scheme/crypto/seeded_random.hpp"
#include "scheme/party/owner.hpp"
#include "scheme/party/session.hpp"
#include "scheme/party/user.hpp"
#include "scheme/store/memory_store.hpp"

namespace espcks::testing {

/// An owner and a server after Setup, with everything laid open.
struct Parties {
  explicit Parties(scheme::Profile profile = scheme::Profile::repaired,
                   std::uint32_t capacity = 100);

  /// Computes an update and does not send it.
  scheme::Update prepare(const std::vector<scheme::Triple>& triples);
  scheme::Update update(const std::vector<scheme::Triple>& triples);
  std::set<scheme::Id> search(const scheme::Query& query);

  /// A new connection that has said Hello.
  party::Link connect(party::Role role = party::Role::owner);
  std::unique_ptr<store::Database> database() { return store.open(param.vault); }

  crypto::SeededRandom random{1};
  scheme::Parameters param;
  scheme::Keys sk;
  scheme::OwnerState st;
  store::MemoryStore store;
  party::Link link;
};

}  // namespace espcks::testing
