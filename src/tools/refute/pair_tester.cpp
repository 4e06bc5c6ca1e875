#include "tools/refute/pair_tester.hpp"

#include "support/text.hpp"
#include "tools/refute/workload_generator.hpp"

namespace espcks::audit {
namespace {

constexpr std::size_t kPropertiesListed = 3;

bool is_empty(const Differences& differences) {
  return differences[0].empty() && differences[1].empty();
}

std::string on_one_line(const Workload& workload) {
  return replaced(trimmed(format_workload(workload)), "\n", "; ");
}

/// The first few sentences of each side. Weak properties are left out if there is a better one.
std::array<std::vector<std::string>, 2> best_sentences(const Differences& differences) {
  using Rank = ViewProperty::Rank;
  const auto best_rank = [](const ViewProperties& properties) {
    return properties.empty() ? Rank::layout : properties.begin()->rank;
  };
  const Rank best = std::min(best_rank(differences[0]), best_rank(differences[1]));
  const Rank weakest_shown = std::max(best, Rank::rows);
  std::array<std::vector<std::string>, 2> sentences;
  for (std::size_t side = 0; side < 2; ++side) {
    for (const ViewProperty& property : differences[side]) {
      if (property.rank <= weakest_shown && sentences[side].size() < kPropertiesListed)
        sentences[side].push_back(property.sentence);
    }
  }
  return sentences;
}

}  // namespace

bool PairTester::can_run(const PlainIndex& index) const {
  for (std::size_t s = 0; options_.client && s < index.history().searches.size(); ++s) {
    if (!index.plan(s).rows.empty() && index.possible_plans(s).size() > 1) return false;
  }
  return true;
}

Differences PairTester::differences_of(const WorkloadPair& pair, ViewProperty::Rank weakest,
                                       std::size_t runs) {
  PairRunner runner(pair, options_.profile, options_.client, random_);
  const auto run_once = [&](std::size_t side) {
    try {
      return properties_of(runner.run(side));
    } catch (const Error& error) {
      throw Error(concat(error.what(), "; the workload was: ", on_one_line(pair[side])));
    }
  };
  Differences differences;
  for (std::size_t run = 0; run < runs && (run == 0 || !is_empty(differences)); ++run) {
    const Differences seen{run_once(0), run_once(1)};
    if (run == 0) differences = seen;
    for (std::size_t side = 0; side < 2; ++side) {
      std::erase_if(differences[side], [&](const ViewProperty& property) {
        return property.rank > weakest || !seen[side].contains(property) ||
               seen[1 - side].contains(property);
      });
    }
  }
  return differences;
}

std::optional<ViewProperty::Rank> PairTester::tell_apart(const WorkloadPair& pair,
                                                         ViewProperty::Rank weakest,
                                                         std::size_t runs) {
  using Rank = ViewProperty::Rank;
  Differences differences = differences_of(pair, std::max(weakest, Rank::rows), runs);
  ViewProperties& all = differences[0];
  all.merge(differences[1]);
  if (all.empty()) return std::nullopt;
  // Two counts of x-terms show a pair's result only if the searches are otherwise seen to be equal.
  const bool differs_otherwise = std::ranges::any_of(all, [](const ViewProperty& property) {
    return property.rank == Rank::fact || property.rank == Rank::rows;
  });
  const Rank best = differs_otherwise ? std::max(all.begin()->rank, Rank::fact) : all.begin()->rank;
  return best <= weakest ? std::optional(best) : std::nullopt;
}

std::optional<crypto::Digest> PairTester::leakage_of(const Workload& workload) {
  const History history = make_history(workload, update_policy_of(options_.profile));
  const PlainIndex index(history);
  if (!can_run(index)) return std::nullopt;
  function_.ask(index);
  return function_.digest_of_answer();
}

std::optional<Witness> PairTester::as_witness(const WorkloadPair& pair) {
  const Differences differences = differences_of(pair, ViewProperty::Rank::layout, kConfirmingRuns);
  if (is_empty(differences)) return std::nullopt;
  return Witness{pair, best_sentences(differences)};
}

// Takes a step or a word out of one workload, or one out of each, if the pair stays a witness.
bool PairTester::shrink_once(WorkloadPair& pair, ViewProperty::Rank weakest, std::size_t runs) {
  std::array<std::vector<std::pair<Workload, crypto::Digest>>, 2> choices;
  for (std::size_t side = 0; side < 2; ++side) {
    std::vector<Workload> workloads = smaller_than(pair[side]);
    workloads.push_back(pair[side]);
    for (const Workload& workload : workloads) {
      if (const auto leakage = leakage_of(workload)) choices[side].emplace_back(workload, *leakage);
    }
  }
  for (const auto& [first, of_first] : choices[0]) {
    for (const auto& [second, of_second] : choices[1]) {
      const WorkloadPair smaller{first, second};
      if (of_first != of_second || first == second || smaller == pair ||
          !tell_apart(smaller, weakest, runs))
        continue;
      pair = smaller;
      return true;
    }
  }
  return false;
}

Witness PairTester::shrink(const WorkloadPair& pair, ViewProperty::Rank weakest) {
  // Four runs nearly always show whether a smaller pair still differs. If one passed them by
  // chance, the result fails its confirmation, and shrinking starts again with the full number of
  // runs.
  for (std::size_t runs = 4;; runs = kConfirmingRuns) {
    WorkloadPair smallest = pair;
    while (shrink_once(smallest, weakest, runs)) {
    }
    if (leakage_of(smallest[0]) != leakage_of(smallest[1])) {
      throw Error(concat("the leakage command gave two answers for one history, in: ",
                         on_one_line(smallest[0]), ", or in: ", on_one_line(smallest[1])));
    }
    const Differences differences = differences_of(smallest, weakest, kConfirmingRuns);
    if (is_empty(differences) && runs < kConfirmingRuns) continue;
    if (is_empty(differences))
      throw Error("the views of a pair differed in 20 runs, and then did not");
    return {smallest, best_sentences(differences)};
  }
}

}  // namespace espcks::audit
