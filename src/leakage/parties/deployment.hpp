#pragma once

#include "leakage/parties/client.hpp"
#include "leakage/parties/profiles.hpp"
#include "leakage/trace/recorder.hpp"
#include "scheme/party/link.hpp"
#include "scheme/store/memory_store.hpp"
#include "scheme/tuned/update.hpp"

namespace espcks::audit {

/// Our own client and our own server in one process, running the real protocol. That is the tuned
/// code of scheme/, under `paper` or `repaired`, or else the baseline `odxt`.
class Deployment final : public Client {
 public:
  struct Options {
    scheme::Profile profile = scheme::Profile::repaired;
    std::size_t capacity = 0;  // ignored by `repaired`
    Workers workers;
    Sink sink;                      // sees all that our server does
    store::Store* store = nullptr;  // by default, one in memory
    Serve other_server;             // takes the place of ours
    KeywordBound keyword_bound;
  };

  /// Runs Setup.
  Deployment(Options options, crypto::Random& random);
  Deployment(const Deployment&) = delete;
  Deployment& operator=(const Deployment&) = delete;

  void update(std::span<const scheme::Triple> triples) override;
  Answer search(const Words& words) override;

  /// Closes the connection to the server and opens another. Not for `odxt`.
  void reconnect();

 private:
  [[nodiscard]] bool is_baseline() const { return options_.profile == scheme::Profile::odxt; }
  party::Link connect();

  Options options_;
  crypto::Random& random_;
  store::MemoryStore memory_;
  std::uint64_t connections_ = 0;
  party::Link link_;
  scheme::Parameters param_;
  scheme::Keys sk_;
  scheme::OwnerState st_;
};

}  // namespace espcks::audit
