#pragma once

#include "audit/refute/functions.hpp"
#include "scheme/base/workers.hpp"

/// Looks for two histories that have the same leakage and different views. See spec/refute.md.
namespace espcks::audit {

struct RefuteOptions {
  scheme::Profile profile = scheme::Profile::repaired;
  Launcher client;  // ours, if there is none
  std::size_t histories = 0;
  std::uint64_t seed = 0;
  Workers workers;
};

/// The runs of each history in which a difference must hold.
inline constexpr std::size_t kConfirmingRuns = 20;

struct Witness {
  std::array<Workload, 2> workloads;
  /// For each: what is true of its view in every run, and of the other's in none.
  std::array<std::vector<std::string>, 2> only_in;
};

struct Refutation {
  std::size_t histories = 0;  // different ones that the function was asked about
  std::size_t pairs = 0;      // that had equal leakage
  std::size_t pairs_run = 0;
  std::optional<Witness> witness;
};

Refutation refute(Function& function, const RefuteOptions& options);

}  // namespace espcks::audit
