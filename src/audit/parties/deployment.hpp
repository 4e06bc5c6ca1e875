#pragma once

#include "audit/history/history.hpp"
#include "audit/parties/own_client.hpp"
#include "audit/profiles.hpp"
#include "audit/trace/recorder.hpp"
#include "scheme/store/memory_store.hpp"

namespace espcks::audit {

/// Our own client and our own server in one process, running the real protocol.
class Deployment {
 public:
  struct Options {
    scheme::Profile profile = scheme::Profile::repaired;
    std::size_t capacity = 0;  // ignored by `repaired`
    Workers workers;
    Sink sink;                      // sees all that the server does
    store::Store* store = nullptr;  // by default, one in memory
  };

  /// Runs Setup.
  Deployment(Options options, crypto::Random& random);
  Deployment(const Deployment&) = delete;
  Deployment& operator=(const Deployment&) = delete;

  void update(std::span<const scheme::Triple> triples) { client_.update(triples); }
  std::set<scheme::Id> search(const scheme::Query& query) { return client_.matching_ids(query); }
  /// Runs a whole history, and returns the user's answers.
  std::vector<std::set<scheme::Id>> play(const History& history);

  /// Closes the connection to the server and opens another. Not for `odxt`.
  void reconnect();

  [[nodiscard]] const scheme::Keys& keys() const { return client_.keys(); }
  [[nodiscard]] const scheme::Parameters& param() const { return client_.param(); }

 private:
  std::unique_ptr<party::Channel> connect();

  Options options_;
  store::MemoryStore memory_;
  std::uint64_t connections_ = 0;
  std::unique_ptr<party::Channel> server_;
  OwnClient client_;
};

}  // namespace espcks::audit
