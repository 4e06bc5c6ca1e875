#pragma once

#include <map>

#include "audit/experiments/audit.hpp"
#include "audit/run/peer.hpp"

namespace espcks::audit {

/// How well the observers tell two histories apart.
struct Distinction {
  bool equal_by_batch_clock = false;  // the outputs of the paper's leakage function
  bool equal_by_triple_clock = false;
  std::size_t runs = 0;  // of each history
  /// For each observer: Pr[says "first" | first] - Pr[says "first" | second].
  std::map<Kind, double> advantage;
};

/// Each observer learns what it extracts from one run of `first`, and then says "first" whenever
/// it extracts the same. Every run has fresh keys, and both histories have one capacity.
Distinction distinguish(const Workload& first, const Workload& second, scheme::Profile profile,
                        std::size_t runs, const Settings& settings, const Launcher& client = {});

}  // namespace espcks::audit
