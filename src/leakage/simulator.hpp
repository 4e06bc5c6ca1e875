#pragma once

#include "leakage/functions.hpp"
#include "leakage/trace/recorder.hpp"
#include "support/workers.hpp"

namespace espcks::audit {

/// Plays the client from the corrected leakage alone, with no key, against the real server, and
/// shows `sink` the trace. Each step uses only the leakage of that step and earlier ones.
void simulate(const scheme::Parameters& param, const CorrectedLeakage& leakage,
              crypto::Random& random, const Workers& workers, const Sink& sink);

}  // namespace espcks::audit
