#include "tools/refute/refute.hpp"

#include <bitset>
#include <deque>
#include <unordered_set>

#include "leakage/history/cost.hpp"
#include "tools/refute/pair_tester.hpp"
#include "tools/refute/workload_generator.hpp"
#include "tools/workloads/reader.hpp"

namespace espcks::audit {
namespace {

using Rank = ViewProperty::Rank;

/// The function is asked this far ahead of its answers. Six requests always fit in a pipe, even if
/// the command reads none while it writes.
constexpr std::size_t kMostOutstanding = 6;
/// A long search forgets its histories now and then, to bound its memory.
constexpr std::size_t kMostRemembered = 1'000'000;
/// After a witness that is not a good one, the search goes on through this many more histories in
/// the hope of a better. Few histories can show a pair's result, so that takes more of them.
constexpr std::size_t kHistoriesForABetterWitness = 10'000;
constexpr std::size_t kHistoriesForAPairResult = 100'000;

/// The weakest rank that ends the search. A difference in layout alone is hard for a reader to
/// follow. And against the scheme as printed, the witness that matters shows a pair's result.
Rank good_rank_for(const RefuteOptions& options) {
  const bool is_as_printed = options.profile == scheme::Profile::paper && !options.client;
  return is_as_printed ? Rank::pair_result : Rank::form;
}

/// Running a pair is slow, so pairs are grouped by the parts in which their fingerprints differ.
/// The first pair of each group is always run. Later ones are sampled, more thinly as the group
/// grows, so that no common kind of difference takes all the time.
class PairSampler {
 public:
  /// A client command starts anew for each run, so far fewer of its pairs are run.
  explicit PairSampler(bool are_runs_costly) : are_runs_costly_(are_runs_costly) {}

  bool should_run(const Fingerprint& one, const Fingerprint& other) {
    DifferingParts differing;
    for (std::size_t part = 0; part < one.size(); ++part)
      differing[part] = one[part] != other[part];
    Group& group = groups_[differing];
    if (group.to_skip > 0) {
      --group.to_skip;
      return false;
    }
    ++group.run;
    // Of n pairs, about log n are run in the first case, and about √n in the second.
    group.to_skip = are_runs_costly_ ? (std::size_t{1} << (group.run - 1)) - 1 : 2 * group.run;
    return true;
  }

 private:
  using DifferingParts = std::bitset<std::tuple_size_v<Fingerprint>>;
  struct Group {
    std::size_t run = 0;
    std::size_t to_skip = 0;  // before the next one that is run
  };

  bool are_runs_costly_;
  std::unordered_map<DifferingParts, Group> groups_;
};

class Refuter {
 public:
  Refuter(TestedFunction& function, const RefuteOptions& options)
      : function_(function),
        options_(options),
        tester_(function, options),
        sampler_(/*are_runs_costly=*/options.client != nullptr) {}

  Refutation search() {
    crypto::SeededRandom random(options_.seed, "refute");
    WorkloadGenerator generator(random);
    while (!has_good_witness() && result_.histories < most_histories_) {
      options_.workers.report("comparing histories", result_.histories, options_.histories);
      ask(generator.next());
      if (outstanding_.size() == kMostOutstanding) take_oldest_answer();
    }
    while (!outstanding_.empty()) take_oldest_answer();
    // Shrinking may swap the difference for another, but a good witness must stay good.
    if (found_)
      result_.witness = tester_.shrink(
          found_->pair, has_good_witness() ? good_rank_ : std::max(found_->rank, Rank::form));
    function_.finish();
    return result_;
  }

 private:
  struct Asked {
    std::string workload;  // as text, which is smaller
    Fingerprint fingerprint{};
  };
  struct Found {
    WorkloadPair pair;
    Rank rank = Rank::fact;  // of the best difference between its views
  };

  [[nodiscard]] bool has_good_witness() const { return found_ && found_->rank <= good_rank_; }

  /// A witness that has been found is replaced only by a better one.
  [[nodiscard]] Rank weakest_wanted() const {
    if (!found_) return Rank::layout;
    return found_->rank == Rank::layout ? Rank::form : good_rank_;
  }

  void ask(const Workload& workload) {
    const History history = make_history(workload, update_policy_of(options_.profile));
    const PlainIndex index(history);
    if (!tester_.can_run(index)) return;
    if (asked_.size() == kMostRemembered) {
      asked_.clear();
      last_with_leakage_.clear();
    }
    const bool is_new = asked_.insert(crypto::sha256(bytes_of(request_for(index)))).second;
    if (!is_new) return;
    function_.ask(index);
    outstanding_.push_back({format_workload(workload), fingerprint_of(index)});
    ++result_.histories;
  }

  /// Pairs a history with the last one that had the same leakage. No other pair is needed: if any
  /// two with one leakage have different views, then so do two that came one after the other.
  void take_oldest_answer() {
    const Asked later = std::move(outstanding_.front());
    outstanding_.pop_front();
    const auto [last, is_first] =
        last_with_leakage_.try_emplace(function_.digest_of_answer(), later);
    if (is_first) return;
    const Asked earlier = std::exchange(last->second, later);
    ++result_.pairs;
    if (has_good_witness()) return;
    if (weakest_wanted() == Rank::pair_result &&
        !may_differ_in_pair_results_alone(later.fingerprint, earlier.fingerprint))
      return;
    if (!sampler_.should_run(later.fingerprint, earlier.fingerprint)) return;
    run_pair({parse_workload(earlier.workload), parse_workload(later.workload)});
  }

  void run_pair(const WorkloadPair& pair) {
    ++result_.pairs_run;
    const std::optional<Rank> rank = tester_.tell_apart(pair, weakest_wanted(), kConfirmingRuns);
    if (!rank) return;
    found_ = Found{pair, *rank};
    const std::size_t more =
        good_rank_ == Rank::pair_result ? kHistoriesForAPairResult : kHistoriesForABetterWitness;
    most_histories_ = std::min(most_histories_, result_.histories + more);
  }

  TestedFunction& function_;
  const RefuteOptions& options_;
  PairTester tester_;
  PairSampler sampler_;
  Rank good_rank_ = good_rank_for(options_);
  Refutation result_;
  std::size_t most_histories_ = options_.histories;
  std::deque<Asked> outstanding_;
  std::unordered_set<crypto::Digest, LeadingBytesHash> asked_;
  std::unordered_map<crypto::Digest, Asked, LeadingBytesHash> last_with_leakage_;
  std::optional<Found> found_;
};

}  // namespace

Refutation refute(TestedFunction& function, const RefuteOptions& options) {
  return Refuter(function, options).search();
}

Refutation judge_pair(const WorkloadPair& pair, TestedFunction& function,
                      const RefuteOptions& options) {
  // Each history is run 20 times, and every row of its view becomes several sentences.
  constexpr std::size_t kMostTriplesAndTags = 10'000;
  PairTester tester(function, options);
  std::array<std::string, 2> leakages;
  for (std::size_t side = 0; side < pair.size(); ++side) {
    const UpdatePolicy policy = update_policy_of(options.profile);
    const HistoryCost cost = cost_of(pair[side], policy, kMostTriplesAndTags);
    if (cost.triples + cost.cross_tags + cost.batches + cost.searches > kMostTriplesAndTags)
      throw Error(concat("a workload for --versus may have ", kMostTriplesAndTags,
                         " triples, tested cross-tags and steps in all"));
    require_auditable(pair[side], options.profile);
    const History history = make_history(pair[side], policy);
    const PlainIndex index(history);
    if (!tester.can_run(index))
      throw Error(
          "a search has two equally rare words, and a client may take either as its s-term; make "
          "one of them rarer");
    function.ask(index);
    leakages[side] = function.answer();
  }
  function.finish();
  Refutation result{.histories = pair.size(), .is_of_given_pair = true};
  if (leakages[0] != leakages[1]) {
    result.unequal_leakages = std::move(leakages);
    return result;
  }
  result.pairs = result.pairs_run = 1;
  result.witness = tester.as_witness(pair);
  return result;
}

}  // namespace espcks::audit
