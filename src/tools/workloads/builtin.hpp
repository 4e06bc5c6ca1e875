#pragma once

#include "leakage/history/history.hpp"

namespace espcks::audit {

/// A history that gives every check a chance to fail, and crosses the boundaries of the wire format
/// that the profile reaches cheaply.
Workload builtin_workload(scheme::Profile profile = scheme::Profile::paper);

struct Restart {
  Workload workload;
  std::size_t least_capacity = 0;
};

/// The gate starts a client several more times, to see that its keys and nonces are fresh. These
/// are the short histories of those starts. Three have many random choices. Under `paper`, two more
/// cross the boundaries that would make the built-in history too slow.
std::vector<Restart> restarts_for(scheme::Profile profile);

// The same, one by one.
std::vector<Restart> starts_with_many_nonces();
Restart many_empty_batches();
Restart large_capacity();

}  // namespace espcks::audit
