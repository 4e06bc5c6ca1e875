#pragma once

#include <chrono>

#include "tools/refute/functions.hpp"
#include "tools/refute/pair_runner.hpp"

/// `espcks refute`: it looks for a witness, which is two histories that have the same leakage and
/// different views. See spec/refute.md.
///
/// Start at refute.cpp. It draws workloads (workload_generator.hpp), groups them by the value of
/// the function under test (functions.hpp), chooses pairs from one group (fingerprint.hpp), and has
/// them run (pair_tester.hpp). versus.hpp measures one given pair, for `audit --versus`. Both run a
/// pair with pair_runner.hpp.
namespace espcks::audit {

struct RefuteOptions {
  scheme::Profile profile = scheme::Profile::repaired;
  KeywordBound keyword_bound;
  Launcher client;                       // ours, if there is none
  Workload start;                        // if there is one, every history is a small change of it
  std::optional<std::size_t> histories;  // by default, as many as suit their size
  std::optional<std::chrono::steady_clock::time_point> deadline;
  std::uint64_t seed = 0;
  Workers workers;
  /// Gets a line for the user now and then.
  std::function<void(const std::string&)> say;

  [[nodiscard]] History history_of(const Workload& workload) const {
    return make_history(workload, profile, keyword_bound);
  }
  [[nodiscard]] bool is_out_of_time() const {
    return deadline && std::chrono::steady_clock::now() >= *deadline;
  }
};

/// A difference must hold in this many runs of each history.
inline constexpr std::size_t kConfirmingRuns = 20;

struct Witness {
  WorkloadPair workloads;
  /// For each: what is true of its view in every run, and of the other's in none.
  std::array<std::vector<std::string>, 2> only_in;
};

struct Refutation {
  std::size_t histories = 0;  // different ones that the function was asked about
  std::size_t pairs = 0;      // that had equal leakage
  std::size_t pairs_run = 0;
  std::size_t histories_run = 0;  // in those pairs
  std::optional<Witness> witness;
  bool is_of_given_pair = false;
  std::optional<std::array<std::string, 2>> unequal_leakages;  // of that pair, as JSON
};

Refutation refute(TestedFunction& function, const RefuteOptions& options);
/// The same for one pair that the user gives, which is left as it is.
Refutation judge_pair(const WorkloadPair& pair, TestedFunction& function,
                      const RefuteOptions& options);

/// How many histories were compared, and how many were run.
std::string counts_of(const Refutation& result);
std::string render_text(const Refutation& result, const RefuteOptions& options);
std::string render_json(const Refutation& result, const RefuteOptions& options);

}  // namespace espcks::audit
