#include "tools/refute/pair_tester.hpp"

#include <bit>

#include "scheme/blocks/bloom.hpp"
#include "support/text.hpp"
#include "tools/refute/workload_generator.hpp"
#include "tools/workloads/reader.hpp"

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
  const auto best_rank = [](const std::set<ViewProperty>& properties) {
    return properties.empty() ? Rank::layout : properties.begin()->rank;
  };
  const Rank best = std::min(best_rank(differences[0]), best_rank(differences[1]));
  const Rank weakest_shown = std::max(best, Rank::rows);
  std::array<std::vector<std::string>, 2> sentences;
  for (std::size_t side = 0; side < 2; ++side) {
    bool has_statement = false;
    for (const ViewProperty& property : differences[side]) {
      const bool says_no_more = property.is_number && has_statement;
      has_statement |= !property.is_number;
      if (property.rank <= weakest_shown && !says_no_more &&
          sentences[side].size() < kPropertiesListed)
        sentences[side].push_back(property.sentence);
    }
  }
  return sentences;
}

/// The properties, of no weaker rank, whose ranges in the two do not meet.
Differences separate_ranges(const std::array<SeenInRuns*, 2>& seen, ViewProperty::Rank weakest) {
  Differences differences;
  for (std::size_t side = 0; side < 2; ++side) {
    const auto& others = seen.at(1 - side)->ranges();
    for (const auto& [property, range] : seen.at(side)->ranges()) {
      if (property.rank > weakest) break;
      const auto found = others.find(property);
      const SeenInRuns::Range other = found == others.end() ? SeenInRuns::Range{} : found->second;
      if (range.least <= other.most && other.least <= range.most) continue;
      const std::string value = range.least == range.most
                                    ? concat(" is ", range.least)
                                    : concat(" is between ", range.least, " and ", range.most);
      differences.at(side).insert({property.rank, property.is_number,
                                   property.sentence + (property.is_number ? value : "")});
    }
  }
  return differences;
}

/// The length of the longest list of steps or of words.
std::size_t longest_list_in(const WorkloadPair& pair) {
  std::size_t longest = 1;
  for (const Workload& workload : pair) {
    longest = std::max(longest, workload.size());
    for (const Step& step : workload) longest = std::max(longest, step.words.size());
  }
  return longest;
}

}  // namespace

void SeenInRuns::add(const ViewProperties& of_run) {
  for (auto& [property, range] : ranges_) {
    if (!of_run.contains(property)) range.least = 0;
  }
  for (const auto& [property, value] : of_run) {
    Range& range =
        ranges_.try_emplace(property, Range{runs_ == 0 ? value : 0, value}).first->second;
    range = {std::min(range.least, value), std::max(range.most, value)};
  }
  ++runs_;
}

bool PairTester::can_run(const PlainIndex& index, std::size_t search) const {
  if (index.plan(search).x_terms.size() >= wire::kMaxTerms) return false;
  return !options_.client || index.plan(search).rows.empty() ||
         index.possible_plans(search).size() == 1;
}

bool PairTester::can_run(const PlainIndex& index) const {
  const auto last_batch = static_cast<std::uint32_t>(index.history().batches.size());
  if (options_.keyword_bound && index.vocabulary(last_batch) > *options_.keyword_bound)
    return false;
  for (std::size_t s = 0; s < index.history().searches.size(); ++s) {
    if (!can_run(index, s)) return false;
  }
  return true;
}

Differences PairTester::differences_of(const WorkloadPair& pair, ViewProperty::Rank weakest,
                                       std::size_t runs) {
  constexpr std::size_t kMostPropertiesKept = 500'000;
  if (properties_seen_ > kMostPropertiesKept) {
    seen_.clear();
    properties_seen_ = 0;
  }
  PairRunner runner(pair, options_.profile, options_.keyword_bound, options_.client, random_);
  const bool has_one_filter = options_.profile == scheme::Profile::paper;
  const scheme::Position cells =
      has_one_filter ? scheme::filter_size(static_cast<std::uint32_t>(runner.capacity())) : 0;
  std::array<SeenInRuns*, 2> seen{};
  for (std::size_t side = 0; side < 2; ++side) {
    const crypto::Digest digest = crypto::sha256(bytes_of(format_json_lines(pair[side])));
    histories_run_.insert(digest);
    seen.at(side) = &seen_[{digest, cells}];
  }
  // A difference that has gone cannot come back, so most pairs end after one run of each.
  for (;;) {
    const std::size_t side = seen[0]->runs() <= seen[1]->runs() ? 0 : 1;
    if (const std::size_t done = seen.at(side)->runs(); done > 0) {
      Differences differences = separate_ranges(seen, weakest);
      if (done >= runs || is_empty(differences)) return differences;
    }
    try {
      const ViewProperties properties = properties_of(runner.run(side));
      properties_seen_ += properties.size();
      seen.at(side)->add(properties);
    } catch (const Error& error) {
      throw Error(concat(error.what(), "; the workload was: ", on_one_line(pair[side])));
    }
  }
}

std::optional<ViewProperty::Rank> PairTester::tell_apart(const WorkloadPair& pair,
                                                         ViewProperty::Rank weakest,
                                                         std::size_t runs) {
  using Rank = ViewProperty::Rank;
  Differences differences = differences_of(pair, std::max(weakest, Rank::rows), runs);
  std::set<ViewProperty>& all = differences[0];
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
  const History history = options_.history_of(workload);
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

// Takes a chunk of steps or words out of one workload, or out of each, if the pair stays a witness.
bool PairTester::shrink_once(WorkloadPair& pair, std::size_t chunk, ViewProperty::Rank weakest,
                             std::size_t runs) {
  std::array<std::vector<std::pair<Workload, crypto::Digest>>, 2> choices;
  for (std::size_t side = 0; side < 2; ++side) {
    std::vector<Workload> workloads = smaller_than(pair[side], chunk);
    workloads.push_back(pair[side]);
    for (const Workload& workload : workloads) {
      if (const auto leakage = leakage_of(workload)) choices[side].emplace_back(workload, *leakage);
    }
  }
  for (const auto& [first, of_first] : choices[0]) {
    for (const auto& [second, of_second] : choices[1]) {
      if (of_first != of_second || first == second) continue;
      if (options_.is_out_of_time()) return false;
      const WorkloadPair smaller{first, second};
      if (smaller == pair || !tell_apart(smaller, weakest, runs)) continue;
      pair = smaller;
      return true;
    }
  }
  return false;
}

Witness PairTester::shrink(const WorkloadPair& pair, ViewProperty::Rank weakest) {
  // A few runs nearly always show whether a smaller pair still differs. If one passed them by
  // chance, the result fails its confirmation, and shrinking starts again with the full number of
  // runs.
  const std::size_t few = weakest == ViewProperty::Rank::layout ? 5 : 2;
  for (std::size_t runs = few;; runs = kConfirmingRuns) {
    WorkloadPair smallest = pair;
    for (std::size_t chunk = std::bit_ceil(longest_list_in(pair) / 4); chunk > 0; chunk /= 2) {
      while (shrink_once(smallest, chunk, weakest, runs)) {
      }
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
