#pragma once

#include "audit/departures.hpp"
#include "audit/run/peer.hpp"

namespace espcks::audit {

/// Sends a server the cases of spec/vectors/negative.json, fitted to a small index of this profile,
/// and compares its replies with ours. Returns why it had to stop early, or nothing.
std::string run_negative_cases(const Launcher& server, scheme::Profile profile,
                               Departures& departures);

}  // namespace espcks::audit
