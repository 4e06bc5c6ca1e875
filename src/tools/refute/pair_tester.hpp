#pragma once

#include "scheme/crypto/seeded_random.hpp"
#include "tools/refute/properties.hpp"
#include "tools/refute/refute.hpp"

namespace espcks::audit {

/// For each of two histories, the properties that its view has and the other's has not.
using Differences = std::array<std::set<ViewProperty>, 2>;

/// Runs pairs of histories through the scheme, and makes a witness of one whose views differ.
class PairTester {
 public:
  PairTester(TestedFunction& function, const RefuteOptions& options)
      : function_(function), options_(options), random_(options.seed, "trial") {}

  /// Whether the function can be told this history's s-terms. A client breaks ties as it likes.
  [[nodiscard]] bool can_run(const PlainIndex& index) const;

  /// Looks for a property that one view has in each of `runs` runs with fresh keys, and the other
  /// in none. Returns the best rank of such a property, if that is no worse than `weakest`.
  std::optional<ViewProperty::Rank> tell_apart(const WorkloadPair& pair, ViewProperty::Rank weakest,
                                               std::size_t runs);

  /// The pair as it is, if anything tells its views apart. Its leakages must be equal.
  std::optional<Witness> as_witness(const WorkloadPair& pair);

  /// Takes steps and words out of a pair that `tell_apart` has confirmed, for as long as it stays a
  /// witness. The function must have no answer outstanding.
  Witness shrink(const WorkloadPair& pair, ViewProperty::Rank weakest);

 private:
  Differences differences_of(const WorkloadPair& pair, ViewProperty::Rank weakest,
                             std::size_t runs);
  std::optional<crypto::Digest> leakage_of(const Workload& workload);
  bool shrink_once(WorkloadPair& pair, ViewProperty::Rank weakest, std::size_t runs);

  TestedFunction& function_;
  const RefuteOptions& options_;
  crypto::SeededRandom random_;
};

}  // namespace espcks::audit
