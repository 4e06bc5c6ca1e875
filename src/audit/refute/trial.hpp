#pragma once

#include "audit/refute/refute.hpp"
#include "audit/seen/appearance.hpp"
#include "scheme/crypto/seeded_random.hpp"

namespace espcks::audit {

using WorkloadPair = std::array<Workload, 2>;
/// For each of two histories, the signs that its view has and the other's has not.
using Contrast = std::array<std::set<Sign>, 2>;

/// Runs pairs of histories through the scheme, and makes a witness of one whose views differ.
class Trial {
 public:
  Trial(Function& function, const RefuteOptions& options)
      : function_(function), options_(options), random_(options.seed, "trial") {}

  /// Whether the function can be told this history's s-terms. A client breaks ties as it likes.
  [[nodiscard]] bool can_run(const PlainIndex& index) const;

  /// The best rank of a sign that tells the views apart in each of `runs` runs with fresh keys.
  /// Ranks past `weakest` are left out.
  std::optional<Sign::Rank> tell_apart(const WorkloadPair& pair, Sign::Rank weakest,
                                       std::size_t runs);

  /// For a pair that `tell_apart` has confirmed. The function must have no answer outstanding.
  Witness shrink(const WorkloadPair& pair, Sign::Rank weakest);

 private:
  Contrast contrast_of(const WorkloadPair& pair, Sign::Rank weakest, std::size_t runs);
  std::set<Sign> run_once(const Workload& workload, const History& history, std::size_t capacity);
  std::optional<crypto::Digest> leakage_of(const Workload& workload);
  bool shrink_once(WorkloadPair& pair, Sign::Rank weakest, std::size_t runs);

  Function& function_;
  const RefuteOptions& options_;
  crypto::SeededRandom random_;
};

}  // namespace espcks::audit
