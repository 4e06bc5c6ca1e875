#pragma once

#include "audit/plain/history.hpp"
#include "audit/profiles.hpp"
#include "audit/seen/recorder.hpp"
#include "scheme/party/link.hpp"
#include "scheme/store/memory_store.hpp"
#include "scheme/tuned/update.hpp"

namespace espcks::audit {

/// A server, as a function from a request to its reply.
using Serve = std::function<Bytes(ByteView request)>;

/// The capacity that Setup announces for a history of so many triples.
std::uint32_t capacity_for(scheme::Profile profile, std::size_t triples);

/// An owner, a user and a server in one process, running the real protocol.
class Deployment {
 public:
  struct Options {
    scheme::Profile profile = scheme::Profile::repaired;
    std::size_t capacity = 0;  // ignored by `repaired`
    Workers workers;
    Sink sink;
    store::Store* store = nullptr;  // by default, one in memory
    Serve server;                   // by default, ours on `store`
  };

  /// Runs Setup.
  Deployment(Options options, crypto::Random& random);

  void update(std::span<const scheme::Triple> triples);
  std::set<scheme::Id> search(const scheme::Query& query);
  /// Runs a whole history, and returns the user's answers.
  std::vector<std::set<scheme::Id>> play(const History& history);

  /// Closes the connection to the server and opens another. Not for `odxt`.
  void reconnect();

  [[nodiscard]] const scheme::Keys& keys() const { return sk_; }
  [[nodiscard]] const scheme::Parameters& param() const { return param_; }

 private:
  party::Link connect();
  [[nodiscard]] bool is_baseline() const { return param_.profile == scheme::Profile::odxt; }

  Options options_;
  crypto::Random& random_;
  store::MemoryStore memory_;
  scheme::Parameters param_;
  scheme::Keys sk_;
  scheme::OwnerState st_;
  std::uint64_t connections_ = 0;
  party::Link link_;
};

}  // namespace espcks::audit
