#pragma once

#include "audit/run/twins.hpp"

/// Requests that no history gives. Each run sends them to new processes of a server command and
/// to our server, and compares the replies.
namespace espcks::audit {

/// The cases of spec/vectors/negative.json, fitted to a small index of this profile.
void run_negative_cases(const TestedServer& server, scheme::Profile profile);

/// Differential fuzzing, and then the edge conversations.
void run_mutated_conversations(const TestedServer& server, scheme::Profile profile,
                               std::size_t conversations, std::uint64_t seed);

}  // namespace espcks::audit
