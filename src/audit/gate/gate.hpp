#pragma once

#include "audit/driver/peer.hpp"
#include "audit/gate/server/mutations.hpp"
#include "audit/leakage/auditor.hpp"

/// The conformance gate: it tests somebody else's client or server against the manual.
///
/// `espcks gate` runs these checks as named cases, so start at suite/cases.hpp. `espcks audit` runs
/// them in one go, in the stages of gate.cpp.
///
/// player.hpp plays one step of a history, which is one
/// setup, update or search, and history_run.hpp then judges what the client sent in it. client/ has
/// the checks on a client, server/ those on a server, and shrink/ turns a failure into a small
/// case. The checks note their findings through departures.hpp, except that the statistical tests
/// of a client's random choices return theirs.
namespace espcks::audit {

/// Somebody else's client, server, or both. Ours stands in for one that is not given.
struct ExternalParties {
  Launcher client;
  Launcher server;
  std::size_t mutations = 0;     // the number of random conversations for the server
  bool is_variant = false;       // the client changes the scheme, so only its view is judged
  bool is_history_only = false;  // leaves out the stages that come after the history

  [[nodiscard]] bool is_empty() const { return !client && !server; }
  [[nodiscard]] Subject subject() const {
    return {.has_client_command = client != nullptr,
            .has_server_command = server != nullptr,
            .is_variant = is_variant,
            .has_mutations = mutations > 0};
  }
};

/// What the shrinker needs if a run's first failure is the server's.
struct ServerFailure {
  Frames requests;  // all that the failing process got, or none if the server did not fail first
  bool is_in_history = true;
};

/// Runs a workload through the commands, of which at least one must be given, and audits it.
/// `sink` sees the trace of that workload. `server_failure`, if given, is filled in.
Report audit_external_parties(const Workload& workload, scheme::Profile profile,
                              const ExternalParties& commands, const Settings& settings,
                              const Sink& sink = {}, ServerFailure* server_failure = nullptr);

/// Whether that audit would find a departure. This is much faster, since it stops at the first one
/// and does not examine the view.
bool finds_departure(const Workload& workload, scheme::Profile profile,
                     const ExternalParties& commands, const Settings& settings,
                     ServerFailure* server_failure);

/// The view of one run of a client that may be a variant of the scheme, or of our own client if
/// `client` is empty. Only ours uses `random`. Throws if the command fails.
View view_of_client(const History& history, scheme::Profile profile, std::size_t capacity,
                    const Launcher& client, crypto::Random& random);

/// The requests of a conversation that the shrinker saved as a trace.
Frames read_conversation(std::istream& trace);
/// Sends those to a server command.
Report audit_conversation(const Frames& requests, const Launcher& server, const Settings& settings);

}  // namespace espcks::audit
