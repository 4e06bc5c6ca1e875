#pragma once

#include <map>
#include <set>

#include "leakage/run.hpp"
#include "tools/driver/process.hpp"

namespace espcks::audit {

/// How well the observers tell two histories apart.
struct Distinction {
  scheme::Profile profile = scheme::Profile::repaired;
  KeywordBound keyword_bound;
  LeakageFunction function = LeakageFunction::paper;
  std::uint64_t seed = 0;
  bool has_equal_leakage = false;  // under `function`; the paper's has a timestamp for each batch
  bool equal_by_triple_clock = false;  // under the paper's function, with one for each triple
  std::size_t runs = 0;                // of each history
  /// For each observer: Pr[says "first" | first] - Pr[says "first" | second].
  std::map<FindingKind, double> advantage;
  /// The observers whose advantage chance would give less than once in a million.
  std::set<FindingKind> beyond_chance;
  bool has_client = false;
  bool follows_other_ties = false;  // the client chose another of two equally rare words

  /// Whether the pair refutes `function`.
  [[nodiscard]] bool is_witness() const { return has_equal_leakage && !beyond_chance.empty(); }
};

/// Each observer learns what it extracts from one run of `first`, and then says "first" whenever
/// it extracts the same. Every run has fresh keys, and both histories have one capacity.
Distinction distinguish(const Workload& first, const Workload& second, scheme::Profile profile,
                        std::size_t runs, const Settings& settings, const Launcher& client = {});

std::string render_text(const Distinction& result);
std::string render_json(const Distinction& result);

}  // namespace espcks::audit
