#include "audit/refute/trial.hpp"

#include "audit/experiments/audit.hpp"
#include "audit/experiments/commands.hpp"
#include "audit/refute/histories.hpp"
#include "scheme/base/text.hpp"

namespace espcks::audit {
namespace {

constexpr std::size_t kSignsListed = 3;

bool is_empty(const Contrast& contrast) { return contrast[0].empty() && contrast[1].empty(); }

std::string on_one_line(const Workload& workload) {
  return replaced(trimmed(format_workload(workload)), "\n", "; ");
}

}  // namespace

bool Trial::can_run(const PlainIndex& index) const {
  for (std::size_t s = 0; options_.client && s < index.history().searches.size(); ++s) {
    if (!index.plan(s).rows.empty() && index.possible_plans(s).size() > 1) return false;
  }
  return true;
}

std::set<Sign> Trial::run_once(const Workload& workload, const History& history,
                               std::size_t capacity) try {
  return appearance_of((options_.client
                            ? run_client(history, options_.profile, options_.client, capacity)
                            : run_history(history, options_.profile, random_, {}, {}, capacity))
                           .view);
} catch (const Error& error) {
  throw Error(concat(error.what(), "; the workload was: ", on_one_line(workload)));
}

Contrast Trial::contrast_of(const WorkloadPair& pair, Sign::Rank weakest, std::size_t runs) {
  const std::array histories{make_history(pair[0], layer_of(options_.profile)),
                             make_history(pair[1], layer_of(options_.profile))};
  const std::size_t capacity = std::max(histories[0].triples(), histories[1].triples());
  Contrast contrast;
  for (std::size_t run = 0; run < runs && (run == 0 || !is_empty(contrast)); ++run) {
    const Contrast seen{run_once(pair[0], histories[0], capacity),
                        run_once(pair[1], histories[1], capacity)};
    if (run == 0) contrast = seen;
    for (std::size_t side = 0; side < 2; ++side) {
      std::erase_if(contrast[side], [&](const Sign& sign) {
        return sign.rank > weakest || !seen[side].contains(sign) || seen[1 - side].contains(sign);
      });
    }
  }
  return contrast;
}

std::optional<Sign::Rank> Trial::tell_apart(const WorkloadPair& pair, Sign::Rank weakest,
                                            std::size_t runs) {
  Contrast contrast = contrast_of(pair, weakest, runs);
  contrast[0].merge(contrast[1]);
  return contrast[0].empty() ? std::nullopt : std::optional(contrast[0].begin()->rank);
}

std::optional<crypto::Digest> Trial::leakage_of(const Workload& workload) {
  const History history = make_history(workload, layer_of(options_.profile));
  const PlainIndex index(history);
  if (!can_run(index)) return std::nullopt;
  function_.ask(index);
  return function_.answer();
}

// A step or a word goes from one workload, or one from each.
bool Trial::shrink_once(WorkloadPair& pair, Sign::Rank weakest, std::size_t runs) {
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

Witness Trial::shrink(const WorkloadPair& pair, Sign::Rank weakest) {
  // A few runs settle nearly every step. If chance got through even so, it starts again with all.
  for (std::size_t runs = 4;; runs = kConfirmingRuns) {
    WorkloadPair smallest = pair;
    while (shrink_once(smallest, weakest, runs)) {
    }
    if (leakage_of(smallest[0]) != leakage_of(smallest[1])) {
      throw Error(concat("the leakage command gave two answers for one history, in: ",
                         on_one_line(smallest[0]), ", or in: ", on_one_line(smallest[1])));
    }
    const Contrast contrast = contrast_of(smallest, weakest, kConfirmingRuns);
    if (is_empty(contrast) && runs < kConfirmingRuns) continue;
    if (is_empty(contrast))
      throw Error("the views of a pair differed in 20 runs, and then did not");
    const auto best = [](const std::set<Sign>& signs) {
      return signs.empty() ? Sign::Rank::layout : signs.begin()->rank;
    };
    const Sign::Rank shown =
        std::max(std::min(best(contrast[0]), best(contrast[1])), Sign::Rank::rows);
    Witness witness{smallest};
    for (std::size_t side = 0; side < 2; ++side) {
      for (const Sign& sign : contrast[side]) {
        if (sign.rank <= shown && witness.only_in[side].size() < kSignsListed)
          witness.only_in[side].push_back(sign.sentence);
      }
    }
    return witness;
  }
}

}  // namespace espcks::audit
