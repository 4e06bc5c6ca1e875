#pragma once

#include "leakage/history/history.hpp"

/// The size of a history, worked out from its workload before the history is made. A small workload
/// can stand for a huge history, since R2 sends a document again whenever it changes.
namespace espcks::audit {

inline constexpr std::size_t kMostAuditedSteps = 1'000'000;  // batches and searches

struct HistoryCost {
  std::size_t triples = 0;
  std::size_t batches = 0;
  std::size_t searches = 0;
  std::size_t cross_tags = 0;  // that the searches test; a row with no x-term counts as one
  std::size_t counters = 0;    // that the updates send; each sends one for every keyword so far
  std::size_t keywords = 0;
  std::size_t bytes_kept = 0;    // each triple has a copy of its keyword, and each id of its name
  std::size_t bytes_hashed = 0;  // a keyword is hashed again for each of its counters and rows

  bool operator==(const HistoryCost&) const = default;
};

/// It stops counting once there are more than `most_triples`, and the rest is then too low.
/// A vault's own two keywords are not counted.
HistoryCost cost_of(const Workload& workload, UpdatePolicy policy, std::size_t most_triples,
                    KeywordBound bound = {});

/// Throws if the history is past one of the limits in spec/audit.md.
void require_auditable(const Workload& workload, scheme::Profile profile, KeywordBound bound = {});

/// Throws if its keywords and names are so long that they are past a limit, however few they are.
void require_short_words(const HistoryCost& cost);

/// Throws if there is a bound, and a history of this cost cannot run with it under this profile.
void require_paddable(const HistoryCost& cost, scheme::Profile profile, KeywordBound bound);

}  // namespace espcks::audit
