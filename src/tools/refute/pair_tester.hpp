#pragma once

#include "scheme/crypto/seeded_random.hpp"
#include "tools/refute/properties.hpp"
#include "tools/refute/refute.hpp"

namespace espcks::audit {

/// For each of two histories, what is true of its view in every run, and of the other's in none.
using Differences = std::array<std::set<ViewProperty>, 2>;

/// What the views of one history were like, over all its runs so far.
class SeenInRuns {
 public:
  struct Range {
    std::size_t least = 0;
    std::size_t most = 0;
  };

  void add(const ViewProperties& of_run);
  [[nodiscard]] std::size_t runs() const { return runs_; }
  [[nodiscard]] const std::map<ViewProperty, Range>& ranges() const { return ranges_; }

 private:
  std::size_t runs_ = 0;
  std::map<ViewProperty, Range> ranges_;
};

/// Runs pairs of histories through the scheme, and makes a witness of one whose views differ. It
/// keeps what each history's runs showed, so one run serves against all others.
class PairTester {
 public:
  PairTester(TestedFunction& function, const RefuteOptions& options)
      : function_(function), options_(options), random_(options.seed, "trial") {}

  /// Whether the function can be told this search's s-term. A client breaks ties as it likes.
  [[nodiscard]] bool can_run(const PlainIndex& index, std::size_t search) const;
  /// The same for every search. The history must also keep to the bound on its keywords.
  [[nodiscard]] bool can_run(const PlainIndex& index) const;

  /// Looks for a property that tells the two apart in `runs` runs of each, with fresh keys. Returns
  /// the best rank of such a property, if that is no worse than `weakest`.
  std::optional<ViewProperty::Rank> tell_apart(const WorkloadPair& pair, ViewProperty::Rank weakest,
                                               std::size_t runs);

  /// The pair as it is, if anything tells its views apart. Its leakages must be equal.
  std::optional<Witness> as_witness(const WorkloadPair& pair);

  /// Takes steps and words out of a pair that `tell_apart` has confirmed, for as long as it stays a
  /// witness and there is time. The function must have no answer outstanding.
  Witness shrink(const WorkloadPair& pair, ViewProperty::Rank weakest);

  [[nodiscard]] std::size_t histories_run() const { return histories_run_.size(); }

 private:
  Differences differences_of(const WorkloadPair& pair, ViewProperty::Rank weakest,
                             std::size_t runs);
  std::optional<crypto::Digest> leakage_of(const Workload& workload);
  bool shrink_once(WorkloadPair& pair, std::size_t chunk, ViewProperty::Rank weakest,
                   std::size_t runs);

  TestedFunction& function_;
  const RefuteOptions& options_;
  crypto::SeededRandom random_;
  /// By a workload's digest, and the size of the filter that it had under `paper`.
  std::map<std::pair<crypto::Digest, scheme::Position>, SeenInRuns> seen_;
  std::size_t properties_seen_ = 0;
  std::set<crypto::Digest> histories_run_;
};

}  // namespace espcks::audit
