#pragma once

#include "leakage/history/history.hpp"
#include "leakage/view/view.hpp"
#include "tools/driver/process.hpp"

namespace espcks::audit {

using WorkloadPair = std::array<Workload, 2>;

/// Runs the two histories of a pair, each time with fresh keys. Under `paper` both get one
/// capacity, or the filter's size alone would tell them apart.
class PairRunner {
 public:
  /// `client` may be a variant of the scheme. If it is empty, ours runs, with keys from `random`.
  PairRunner(const WorkloadPair& pair, scheme::Profile profile, KeywordBound bound, Launcher client,
             crypto::Random& random);

  /// `side` is 0 or 1.
  [[nodiscard]] const History& history(std::size_t side) const { return histories_.at(side); }
  [[nodiscard]] std::size_t capacity() const {
    return std::max(history(0).triples(), history(1).triples());
  }
  /// Throws if the client fails.
  View run(std::size_t side);

 private:
  std::array<History, 2> histories_;
  scheme::Profile profile_;
  Launcher client_;
  crypto::Random& random_;
};

}  // namespace espcks::audit
