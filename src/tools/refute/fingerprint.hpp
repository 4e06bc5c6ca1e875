#pragma once

#include "leakage/history/plain_index.hpp"

/// A history's fingerprint has the numbers of each part of the corrected function, and of each
/// thing that `paper` or a variant may leak besides. It decides which pairs are worth running, and
/// is never evidence.
namespace espcks::audit {

enum FingerprintPart : std::uint8_t {
  // These make up the corrected function.
  kEvents,
  kSizes,
  kVocabulary,
  kKeywords,
  kPresence,
  kBatches,
  kEntries,
  kMatches,
  kCrossTags,
  // These go beyond it.
  kHeld,        // since when each row has had each x-term (F1, F2)
  kLoad,        // the number of different triples so far (F1)
  kOrder,       // where each row's triple stands among all triples
  kOps,         // whether each row adds or deletes
  kDeletions,   // how many triples of a batch delete
  kDocuments,   // how many ids a batch has
  kWordCounts,  // how many triples each keyword has in a batch
  kTermCounts,  // how many rows each keyword of a search would have
  kSlots,       // where each cross-tag that recurs would stand if the x-terms were sorted
  kFingerprintParts
};

using Fingerprint = std::array<std::vector<std::size_t>, kFingerprintParts>;

/// Only the parts that make up the corrected function.
Fingerprint corrected_parts(const PlainIndex& index);
Fingerprint fingerprint_of(const PlainIndex& index);

/// Whether the corrected function is equal for the two, and their rows hold different x-terms.
bool may_differ_in_pair_results_alone(const Fingerprint& one, const Fingerprint& other);

/// A step from some number to the next, in one part. Two histories with 4 and 6 keywords have the
/// gaps from 4 and from 5 between them. A size that is padded to a bucket shows across only a few
/// gaps, so each gap is worth a run of its own.
using Gap = std::uint16_t;
std::vector<Gap> gaps_between(const Fingerprint& one, const Fingerprint& other);

/// Counts how often each gap has been run across, so that the next pair can be one that has most
/// that is new.
class GapCoverage {
 public:
  void add(const std::vector<Gap>& gaps);
  [[nodiscard]] double novelty_of(const std::vector<Gap>& gaps) const;

 private:
  std::vector<std::size_t> runs_;
};

}  // namespace espcks::audit
