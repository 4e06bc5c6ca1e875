// What is set against the floor.
#include <cstdlib>

#include "leakage/run.hpp"
#include "tests/bench/floor.hpp"
#include "tests/bench/timing.hpp"
#include "tools/workloads/sampling.hpp"
#include "vault/documents/read.hpp"

namespace espcks::bench {
namespace {

/// The machine's speed drifts by more than the margins here. So each iteration takes its
/// measurements back to back, and a counter is the median of what the iterations report.
using Readings = std::map<std::string, double>;

void report_medians(benchmark::State& state, const std::function<Readings()>& take_readings) {
  std::map<std::string, std::vector<double>> all;
  while (state.KeepRunning()) {
    for (const auto& [name, value] : take_readings()) all[name].push_back(value);
  }
  for (auto& [name, values] : all) {
    std::ranges::sort(values);
    state.counters[name] = values[values.size() / 2];
  }
}

void update(benchmark::State& state) {
  constexpr double kTriples = 20'000;
  const Workload workload = uniform_documents(200, 100);
  report_medians(state, [&]() -> Readings {
    const double before = floor_seconds(Floor::triple, 4000);
    const Costs costs = cost_of_update(Profile::repaired, workload);
    const double floor = (before + floor_seconds(Floor::triple, 4000)) / 2;
    return {{"floor", floor},
            {"ratio", (costs.client_seconds + costs.server_seconds) / kTriples / floor}};
  });
}
BENCHMARK(update)->Iterations(21);

// One x-term, where the work for each row weighs most, and every row matches.
void search(benchmark::State& state) {
  constexpr double kRows = 500;
  static const Workload workload = uniform_documents(500, 200);
  Rig& repaired = loaded_rig(Profile::repaired, workload);
  Rig& odxt = loaded_rig(Profile::odxt, workload);
  report_medians(state, [&]() -> Readings {
    const double floor = floor_seconds(Floor::row, 500);
    const Costs ours = cost_of_search(repaired, 0);
    const Costs theirs = cost_of_search(odxt, 0);
    return {{"floor", floor},
            {"ratio", (ours.client_seconds + ours.server_seconds) / kRows / floor},
            {"client", ours.client_seconds / theirs.client_seconds},
            {"server", ours.server_seconds / theirs.server_seconds}};
  });
}
BENCHMARK(search)->Iterations(101);

void encrypt_counters(benchmark::State& state) {
  crypto::SeededRandom random(1);
  const scheme::FrequencyKey key(random);
  scheme::Counters counters;
  for (std::uint64_t w = 0; w < 80'000; ++w) counters[concat("w", w)] = w;
  while (state.KeepRunning()) {
    const auto ecnts = scheme::lfka::freq_setup(key, counters, random.draw<scheme::Nonce>(), {});
    if (ecnts.size() != counters.size()) state.SkipWithError("a counter is missing");
  }
}
BENCHMARK(encrypt_counters)->Name("counters");

/// What `espcks audit FOLDER` would run, for the folder in $ESPCKS_BENCH_CORPUS.
Workload corpus_workload() {
  const char* folder = std::getenv("ESPCKS_BENCH_CORPUS");  // NOLINT(concurrency-mt-unsafe)
  if (folder == nullptr) throw Error("set ESPCKS_BENCH_CORPUS to a folder of documents");
  std::vector<audit::Document> all;
  documents::read_documents(
      std::vector<std::string>{folder}, {}, {},
      {.on_document =
           [&](Document d) { all.push_back({std::move(d.name), std::move(d.keywords)}); },
       .on_skip = [](const auto& skip) { throw Error(skip.reason); },
       .on_warning = [](const std::string& text) { throw Error(text); }});
  crypto::SeededRandom random(1);
  return audit::add_search_edit_search(all, audit::sample_queries(all, 50, random), random);
}

void run_corpus(benchmark::State& state, bool is_audited) {
  static const Workload workload = corpus_workload();
  const Workers workers(0);
  while (state.KeepRunning()) {
    if (is_audited) {
      const auto report = audit::audit_workload(workload, Profile::repaired, {.workers = workers});
      if (!report.findings().empty()) state.SkipWithError("the audit has a finding");
      continue;
    }
    const audit::History history = audit::make_history(workload, audit::UpdatePolicy::versioned);
    crypto::SeededRandom random(1);
    audit::Deployment parties({.workers = workers}, random);
    const auto answers = play(history, parties);
    if (!std::ranges::equal(answers, history.searches, {}, {}, &audit::PlainSearch::expected_ids)) {
      state.SkipWithError("a timed answer is wrong");
    }
  }
}
BENCHMARK_CAPTURE(run_corpus, plain, false)->Name("corpus/plain")->Iterations(1);
BENCHMARK_CAPTURE(run_corpus, audited, true)->Name("corpus/audited")->Iterations(1);

}  // namespace
}  // namespace espcks::bench
