// What is set against the floor.
#include <cstdlib>

#include "espcks/audit/audit.hpp"
#include "espcks/audit/sampling.hpp"
#include "espcks/documents/read.hpp"
#include "tests/bench/timing.hpp"

namespace espcks::bench {
namespace {

const bool update = for_each_profile("update", [](benchmark::State& state, Profile profile) {
  static const Workload workload = uniform_documents(500, 100);
  measure(state, 50'000, [&] { return cost_of_update(profile, workload); });
});

// One x-term, where the work for each row weighs most.
const bool search = for_each_profile("search", [](benchmark::State& state, Profile profile) {
  static std::map<Profile, Rig> rigs;
  static const Workload workload = uniform_documents(1000, 100);
  Rig& rig = loaded_rig(rigs, profile, workload);
  measure(state, 1000, [&] { return cost_of_search(rig, 0); });
});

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
  std::vector<Document> all;
  documents::read_documents(std::vector<std::string>{folder}, {}, {},
                            {.on_document = [&](Document d) { all.push_back(std::move(d)); },
                             .on_skip = [](const auto& skip) { throw Error(skip.reason); },
                             .on_warning = [](const std::string& text) { throw Error(text); }});
  crypto::SeededRandom random(1);
  return audit::workload_from(all, audit::sample_queries(all, 50, random), random);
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
    const audit::History history = audit::make_history(workload, audit::Layer::versioned);
    crypto::SeededRandom random(1);
    const auto answers = audit::Deployment({.workers = workers}, random).play(history);
    if (!std::ranges::equal(answers, history.searches, {}, {}, &audit::PlainSearch::expected)) {
      state.SkipWithError("a timed answer is wrong");
    }
  }
}
BENCHMARK_CAPTURE(run_corpus, plain, false)->Name("corpus/plain")->Iterations(1);
BENCHMARK_CAPTURE(run_corpus, audited, true)->Name("corpus/audited")->Iterations(1);

}  // namespace
}  // namespace espcks::bench
