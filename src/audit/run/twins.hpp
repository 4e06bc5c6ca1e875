#pragma once

#include "audit/departures.hpp"
#include "audit/run/mutations.hpp"
#include "audit/run/peer.hpp"
#include "scheme/party/session.hpp"
#include "scheme/store/memory_store.hpp"

namespace espcks::audit {

/// A server command, and where its failures go.
struct TestedServer {
  Launcher launch;
  Departures& departures;
  Frames* failed_on =
      nullptr;  // gets its process's requests, if the run's first failure is its own
};

/// Our server and a new process of someone else's, which get the same requests.
class Twins {
 public:
  struct Replies {
    Bytes ours;
    Bytes theirs;
    bool agree = true;
  };

  /// With no command, ours answers for both. The command need not know any profile but `profile`.
  explicit Twins(TestedServer server, std::optional<scheme::Profile> profile = {},
                 const Workers& workers = {});

  /// Notes a departure if the replies differ.
  Replies send(ByteView request);

  /// Whether the manual leaves the reply open. See "What is free" in spec/drivers.md.
  bool is_free(ByteView frame);
  /// Sends a request unless it is free. An error names the step, and is `Stopped` if the command
  /// ended after a finding.
  bool agree_on(ByteView request);

  [[nodiscard]] Peer* process() const { return theirs_.get(); }
  /// Our index in service, or null.
  std::unique_ptr<store::Database> database();
  wire::State state();
  Bytes hello() { return wire::encode(wire::Hello{state().param.vault}); }

 private:
  bool may_get_either_reason(ByteView frame);
  void keep_requests();

  TestedServer server_;
  std::optional<scheme::Profile> profile_;
  store::MemoryStore store_;
  party::Session ours_;
  std::unique_ptr<Peer> theirs_;
  Frames requests_;

  bool is_in_batch_ = false;
  bool follows_rows_ = false;
  bool has_had_rows_ = false;  // since the last refusal
  bool needs_hello_ = false;
};

}  // namespace espcks::audit
