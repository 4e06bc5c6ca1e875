#pragma once

#include "leakage/trace/recorder.hpp"
#include "scheme/fuzzing/mutations.hpp"
#include "scheme/party/session.hpp"
#include "scheme/store/memory_store.hpp"
#include "tools/driver/driver.hpp"
#include "tools/gate/departures.hpp"

/// The checks on a server. They are differential: it and our own server get the same requests, and
/// must give the same replies, wherever the manual leaves no choice.
///
/// `ServerPair` does that comparison. The other files only make requests for it, and
/// conversations.hpp says which.
namespace espcks::audit {

/// A server command, and where its failures go.
struct TestedServer {
  Launcher launch;
  Departures& departures;
  /// If the run's first failure is the server's, this gets all the requests of the failing process.
  Frames* failed_on = nullptr;
  Sink sink;  // sees each request that is sent, and our reply
};

/// Our server and a new process of somebody else's.
class ServerPair {
 public:
  struct Replies {
    Bytes ours;
    Bytes theirs;
    /// Passed, departed if the replies differ, or else the failure of the command.
    Outcome outcome;
  };

  /// With no command, ours answers for both. The command need not know any profile but `profile`.
  explicit ServerPair(TestedServer server, std::optional<scheme::Profile> profile = {},
                      const Workers& workers = {});

  /// Sends a request to both, and notes a departure if the replies differ.
  Replies send(ByteView request);
  /// The same, but a free request is left out, and a failure's text names the current step. After
  /// a departure that has not stopped the run, the two states may differ, so take a new pair.
  Outcome check(ByteView request);
  /// Stops at the first request that does not pass.
  Outcome check_all(const Frames& requests);
  /// Tells the command to end.
  Outcome finish();
  /// The same, but a failure's text says after which step it came.
  Outcome check_end();

  /// Whether the manual leaves the reply open. See "What is free" in spec/drivers.md.
  bool is_free(ByteView frame);

  /// Our index in service, or null.
  std::unique_ptr<store::Database> database();
  wire::State state();
  Bytes hello() { return wire::encode(wire::Hello{state().param.vault}); }

 private:
  bool is_free(const wire::Setup& setup);
  [[nodiscard]] bool is_free(const scheme::Probes& probes) const;
  bool may_get_either_reason(ByteView frame);
  [[nodiscard]] bool keeps_requests() const {
    return server_.failed_on != nullptr && !server_.departures.has_findings();
  }
  void follow_connection(ByteView request, ByteView our_reply);

  TestedServer server_;
  std::optional<scheme::Profile> profile_;
  store::MemoryStore store_;
  party::Session ours_;
  std::optional<DriverServer> theirs_;
  Frames requests_;

  // The state of the connection, on which it depends what is free.
  bool is_in_batch_ = false;
  bool follows_rows_ = false;
  bool has_had_rows_ = false;  // since the last refusal
  bool needs_hello_ = false;   // a refused Hello may or may not leave the index selected
};

}  // namespace espcks::audit
