#pragma once

#include "audit/gate/server/server_pair.hpp"

/// The stages that send a server requests which no history gives. Each starts new processes of the
/// command. Departures are noted as they come, so the outcome matters only if it has stopped.
namespace espcks::audit {

/// The malformed and misplaced requests of negative_cases.hpp, on a small index of this profile.
Outcome run_negative_cases(const TestedServer& server, scheme::Profile profile);

/// Differential fuzzing, with random_requests.hpp and mutations.hpp. If that finds nothing, the
/// fixed conversations of edge_conversations.cpp follow.
Outcome run_mutated_conversations(const TestedServer& server, scheme::Profile profile,
                                  std::size_t conversations, std::uint64_t seed);

}  // namespace espcks::audit
