#pragma once

#include <map>

#include "audit/driver/peer.hpp"
#include "audit/leakage/audit.hpp"

namespace espcks::audit {

/// How well the observers tell two histories apart.
struct Distinction {
  scheme::Profile profile = scheme::Profile::repaired;
  bool equal_by_batch_clock = false;  // the outputs of the paper's leakage function
  bool equal_by_triple_clock = false;
  std::size_t runs = 0;  // of each history
  /// For each observer: Pr[says "first" | first] - Pr[says "first" | second].
  std::map<Kind, double> advantage;

  /// Whether the pair refutes the paper's function.
  [[nodiscard]] bool is_witness() const;
};

/// Each observer learns what it extracts from one run of `first`, and then says "first" whenever
/// it extracts the same. Every run has fresh keys, and both histories have one capacity.
Distinction distinguish(const Workload& first, const Workload& second, scheme::Profile profile,
                        std::size_t runs, const Settings& settings, const Launcher& client = {});

std::string render_text(const Distinction& result);
std::string render_json(const Distinction& result);

}  // namespace espcks::audit
