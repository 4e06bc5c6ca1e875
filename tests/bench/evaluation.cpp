// The experiments of the paper's Section 6.2. The paper's data is not published, so these
// documents are made to its description: about 10 keywords each, and a fifth deleted.
#include "tests/bench/timing.hpp"

namespace espcks::bench {
namespace {

using Words = std::vector<std::string>;

/// Gives each word that many updates, deletions included, on the first documents.
Workload dataset(std::size_t documents, std::map<std::string, std::size_t> updates_left) {
  Workload workload;
  Workload deletions;
  for (std::size_t d = 0; d < documents; ++d) {
    const std::size_t updates = d % 5 == 4 ? 2 : 1;
    Step step{StepKind::add, concat(d), {}};
    for (auto& [word, left] : updates_left) {
      if (left < updates) continue;
      left -= updates;
      step.words.push_back(word);
    }
    while (step.words.size() < 10)
      step.words.push_back(concat("word", (d * 10 + step.words.size()) % 997));
    workload.push_back(step);
    if (updates == 2) deletions.push_back({StepKind::del, step.id, step.words});
  }
  workload.push_back({StepKind::commit});
  workload.insert(workload.end(), deletions.begin(), deletions.end());
  return workload;
}

struct Experiment {
  Workload workload;

  void add_search(const std::string& name, const Words& words) {
    const auto number =
        static_cast<std::size_t>(std::ranges::count(workload, StepKind::search, &Step::kind));
    workload.push_back({StepKind::search, "", words});
    for_each_profile("paper/" + name, [this, number](benchmark::State& state, Profile profile) {
      Rig& rig = loaded_rig(profile, workload);
      measure(state, 1, [&] { return cost_of_search(rig, number); });
    });
  }
};

void add_frequency_experiments() {
  static Experiment small;
  std::map<std::string, std::size_t> updates{{"c", 1024}, {"d", 1024}, {"e", 1024}};
  for (std::size_t f = 4; f <= 1024; f *= 2) updates[concat("a", f)] = updates[concat("b", f)] = f;
  small.workload = dataset(1200, updates);
  for (std::size_t f = 4; f <= 1024; f *= 2) {
    small.add_search(concat("2-words-first/", f), {concat("a", f), "b1024"});
    small.add_search(concat("2-words-second/", f), {"a4", concat("b", f)});
    small.add_search(concat("5-words-first/", f), {concat("a", f), "b1024", "c", "d", "e"});
    small.add_search(concat("5-words-second/", f), {"a4", concat("b", f), "c", "d", "e"});
  }
}

void add_match_experiments() {
  static Experiment large;
  // Five documents make six updates and four matches.
  std::map<std::string, std::size_t> updates{{"x", 15'000}};
  for (std::size_t m = 10; m <= 10'000; m *= 10) updates[concat("m", m)] = m + (m - 1) / 4 * 2;
  large.workload = dataset(12'500, updates);
  for (std::size_t m = 10; m <= 10'000; m *= 10)
    large.add_search(concat("matches/", m), {concat("m", m), "x"});
}

const bool registered = [] {
  for_each_profile("paper/setup/100000", [](benchmark::State& state, Profile profile) {
    measure(state, 1, [&] { return Rig(profile, {}, 100'000).take_costs(); });
  });
  for (const std::size_t documents : {1000U, 10'000U}) {
    for_each_profile(concat("paper/update/", documents),
                     [=](benchmark::State& state, Profile profile) {
                       const Workload workload = uniform_documents(documents, 10);
                       measure(state, 1, [&] { return cost_of_update(profile, workload); });
                     });
  }
  add_frequency_experiments();
  add_match_experiments();
  return true;
}();

}  // namespace
}  // namespace espcks::bench
