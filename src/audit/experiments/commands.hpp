#pragma once

#include "audit/checks/auditor.hpp"
#include "audit/run/mutations.hpp"
#include "audit/run/peer.hpp"

namespace espcks::audit {

/// The requests that one process of a server command got, up to its failure.
struct ServerFailure {
  Frames requests;
  bool is_in_history = true;
};

/// Someone else's client, server, or both. Ours stands in for one that is not given.
struct Commands {
  Launcher client;
  Launcher server;
  std::size_t mutations = 0;        // conversations, for the server
  bool is_variant = false;          // the client changes the scheme, and is not held to it
  bool is_history_only = false;     // no later start, and no request that the history does not give
  bool stops_at_departure = false;  // and looks for nothing else
  ServerFailure* server_failure = nullptr;  // filled in if the run's first failure is the server's

  [[nodiscard]] Subject subject() const {
    return {false, client != nullptr, server != nullptr, is_variant};
  }
};

/// Runs a history through one process of a client, which may be a variant.
Run run_client(const History& history, scheme::Profile profile, const Launcher& client,
               std::size_t capacity);

/// Runs a workload through the commands, or with none through our own parties, and audits it.
/// `sink` sees the trace of the first start. The report has an error if a command breaks the driver
/// protocol, or ends with no finding to explain it.
Report audit_commands(const Workload& workload, scheme::Profile profile, const Commands& commands,
                      const Settings& settings, const Sink& sink = {});

/// Sends a server command the requests of a saved conversation.
Report audit_conversation(const Frames& requests, const Launcher& server, const Settings& settings);

}  // namespace espcks::audit
