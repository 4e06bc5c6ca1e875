#pragma once

#include <benchmark/benchmark.h>

#include "tests/bench/rig.hpp"

namespace espcks::bench {

/// Times `run`, which returns its costs, and reports each side's seconds for one of `units`.
inline void measure(benchmark::State& state, std::size_t units, const std::function<Costs()>& run) {
  double client = 0;
  double server = 0;
  while (state.KeepRunning()) {
    const Costs costs = run();
    client += costs.client_seconds;
    server += costs.server_seconds;
    state.SetIterationTime(costs.client_seconds + costs.server_seconds);
  }
  const double total_units = static_cast<double>(state.iterations()) * static_cast<double>(units);
  state.counters["client"] = client / total_units;
  state.counters["server"] = server / total_units;
}

inline Costs cost_of_update(Profile profile, const Workload& workload) {
  Rig rig(profile, workload);
  rig.take_costs();
  rig.update();
  const Costs costs = rig.take_costs();
  rig.search(2);
  return costs;
}

inline std::map<std::pair<const Workload*, Profile>, Rig> loaded_rigs;

/// Runs the workload's updates the first time that a profile is asked for.
inline Rig& loaded_rig(Profile profile, const Workload& workload) {
  const auto [rig, is_new] = loaded_rigs.try_emplace({&workload, profile}, profile, workload);
  if (is_new) rig->second.update();
  return rig->second;
}

inline Costs cost_of_search(Rig& rig, std::size_t number) {
  rig.take_costs();
  rig.search(number);
  return rig.take_costs();
}

/// Registers `run` for each profile, as NAME/PROFILE.
inline bool for_each_profile(const std::string& name,
                             const std::function<void(benchmark::State&, Profile)>& run) {
  for (const Profile profile : audit::kProfiles) {
    benchmark::RegisterBenchmark(concat(name, "/", audit::name_of(profile)).c_str(), run, profile)
        ->UseManualTime();
  }
  return true;
}

}  // namespace espcks::bench
