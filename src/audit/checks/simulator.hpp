#pragma once

#include "audit/plain/leakage.hpp"
#include "audit/seen/recorder.hpp"
#include "scheme/base/workers.hpp"

namespace espcks::audit {

/// Plays the client from the corrected leakage alone, with no key, against the real server, and
/// shows `sink` the trace. Each step uses only the leakage of that step and earlier ones.
void simulate(const scheme::Parameters& param, const CorrectedLeakage& leakage,
              crypto::Random& random, const Workers& workers, const Sink& sink);

}  // namespace espcks::audit
