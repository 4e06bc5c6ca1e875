#pragma once

#include "audit/departures.hpp"
#include "audit/run/peer.hpp"

namespace espcks::audit {

/// Differential fuzzing: sends the same mutated conversations to a server command and to our
/// server. Returns why it stopped early, or nothing.
std::string run_mutated_conversations(const Launcher& server, scheme::Profile profile,
                                      std::size_t conversations, std::uint64_t seed,
                                      Departures& departures);

}  // namespace espcks::audit
