#pragma once

#include "audit/checks/auditor.hpp"
#include "audit/run/peer.hpp"

namespace espcks::audit {

/// Someone else's client, server, or both. Ours stands in for one that is not given.
struct Commands {
  Launcher client;
  Launcher server;
  std::size_t client_restarts = 3;  // to see whether anything that must be fresh repeats
  std::size_t mutations = 0;        // conversations, for the server
  bool is_variant = false;          // the client changes the scheme, and is not held to it
};

/// Runs a history through one process of a client, which may be a variant.
Run run_client(const History& history, scheme::Profile profile, const Launcher& client,
               std::size_t capacity);

/// Runs a workload through the commands and audits it. `sink` sees the trace of the first start.
/// Throws if a command breaks the driver protocol, or ends with no finding to explain it.
Report audit_commands(const Workload& workload, scheme::Profile profile, const Commands& commands,
                      const Settings& settings, const Sink& sink = {});

}  // namespace espcks::audit
