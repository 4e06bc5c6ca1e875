#pragma once

#include "tools/gate/runner.hpp"

/// Every case. Those that the gate lists have names that start with "client/" or "server/", and
/// that must not change.
namespace espcks::audit {

/// The gate's built-in cases for both parties, with the small ones first.
std::vector<Case> gate_cases(scheme::Profile profile);

/// A key that is the same each time shows only if a client is started again, and so do mistakes at
/// a few rare sizes. These later starts take a while.
enum class LaterStarts : std::uint8_t { left_out, run };

/// A user's own history, or one that the shrinker saved.
Case workload_case(const std::string& name, Tested tested, const Workload& workload,
                   LaterStarts later_starts = LaterStarts::run);

/// The requests that the shrinker saved of a server's failure.
Case saved_conversation_case(const Frames& requests);

std::vector<Case> negative_cases(scheme::Profile profile);
std::vector<Case> edge_cases(scheme::Profile profile);
/// The name and the seed decide which conversations are drawn.
Case random_conversations_case(const std::string& name, std::size_t conversations);

}  // namespace espcks::audit
