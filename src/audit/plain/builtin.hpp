#pragma once

#include "audit/plain/history.hpp"

namespace espcks::audit {

/// A history that gives every check a chance to fail, and crosses the boundaries of the wire format
/// that the profile reaches cheaply.
Workload builtin_workload(scheme::Profile profile = scheme::Profile::paper);

struct Restart {
  Workload workload;
  std::size_t least_capacity = 0;
};

/// Short histories for a client's later starts: three with many random choices, and under `paper`
/// two more for the boundaries that the built-in history leaves out.
std::vector<Restart> restarts_for(scheme::Profile profile);

}  // namespace espcks::audit
