#include "tools/refute/refute.hpp"

#include <deque>
#include <list>
#include <unordered_set>

#include "leakage/history/cost.hpp"
#include "tools/refute/fingerprint.hpp"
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
constexpr std::size_t kMostBytesRemembered = 500'000'000;
/// After a witness that is not a good one, the search goes on through this many more rounds in
/// the hope of a better. Few histories can show a pair's result, so that takes more of them.
constexpr std::size_t kRoundsForABetterWitness = 10;
constexpr std::size_t kRoundsForAPairResult = 100;

/// The weakest rank that ends the search. A difference in layout alone is hard for a reader to
/// follow. And against the scheme as printed, the witness that matters shows a pair's result.
Rank good_rank_for(const RefuteOptions& options) {
  const bool is_as_printed = options.profile == scheme::Profile::paper && !options.client;
  return is_as_printed ? Rank::pair_result : Rank::form;
}

/// Each history is run 20 times, and every row of its view becomes several sentences.
constexpr std::size_t kLargestHistory = 10'000;

/// Its triples, tested cross-tags and steps in all, or more than `kLargestHistory`. A thousand
/// bytes of keywords count as one more.
std::size_t size_of(const Workload& workload, scheme::Profile profile) {
  const HistoryCost cost = cost_of(workload, update_policy_of(profile), kLargestHistory);
  return cost.triples + cost.cross_tags + cost.batches + cost.searches + cost.bytes_kept / 1000;
}

void require_small_enough(const Workload& workload, const RefuteOptions& options) {
  if (size_of(workload, options.profile) > kLargestHistory) {
    throw Error(concat("a workload for refute may have ", kLargestHistory,
                       " triples, tested cross-tags and steps in all, where 1000 bytes of keywords "
                       "count as one more"));
  }
  require_auditable(workload, options.profile, options.keyword_bound);
}

/// A user's own history is likely to have a tie somewhere, so only those searches are left out.
Workload without_ties(const RefuteOptions& options, const PairTester& tester) {
  const Plaintext plaintext(options.history_of(options.start));
  Workload workload;
  std::size_t searches = 0;
  std::size_t left_out = 0;
  for (const Step& step : options.start) {
    const bool is_tied =
        step.kind == StepKind::search && !tester.can_run(plaintext.index, searches++);
    left_out += is_tied ? 1U : 0U;
    if (!is_tied) workload.push_back(step);
    // The search also ended a batch.
    if (is_tied && !workload.empty() && workload.back().is_change())
      workload.push_back({StepKind::commit});
  }
  if (left_out > 0) {
    options.say(
        concat("left out ", counted(left_out, "search", "searches"),
               " with two equally rare words, since a client may take either as its s-term"));
  }
  return workload;
}

/// It works in rounds. Each asks the function about many histories, which is fast, and then runs
/// the few pairs with equal leakage that differ most in what no earlier pair differed in.
class Refuter {
 public:
  Refuter(TestedFunction& function, const RefuteOptions& options)
      : function_(function), options_(options), tester_(function, options) {}

  Refutation search() {
    crypto::SeededRandom random(options_.seed, "refute");
    WorkloadGenerator generator(random, without_ties(options_, tester_));
    for (std::size_t round = 1; !has_good_witness() && ask_about(round_size_, generator); ++round) {
      // A client starts anew for each run. The first rounds get more, to find a plain leak early.
      const std::size_t pairs = (options_.client ? 1 : 4) * std::max<std::size_t>(6 / round, 1);
      for (std::size_t left = pairs; left > 0; --left) run_best_candidate();
      report_progress();
    }
    result_.histories_run = tester_.histories_run();
    // Shrinking may swap the difference for another, but a good witness must stay good.
    if (found_) {
      if (options_.client) options_.say("found a witness, and is making it small");
      result_.witness = tester_.shrink(
          found_->pair, has_good_witness() ? good_rank_ : std::max(found_->rank, Rank::form));
    }
    function_.finish();
    return result_;
  }

 private:
  struct Asked {
    std::string workload;  // as text, which is smaller
    Fingerprint fingerprint;
  };
  /// The history that stands for all those with one leakage.
  struct Representative {
    std::string workload;
    bool was_run = false;
  };
  struct Candidate {
    crypto::Digest leakage{};
    std::array<std::string, 2> workloads;
    std::vector<Gap> gaps;
    bool may_show_pair_results_alone = false;
    double worth = 0;  // of running it next
  };
  struct Found {
    WorkloadPair pair;
    Rank rank = Rank::fact;  // of the best difference between its views
  };

  [[nodiscard]] bool has_good_witness() const { return found_ && found_->rank <= good_rank_; }

  /// A witness that has been found is replaced only by a better one. Before that, only every third
  /// pair is tested for its layout, since it takes several runs to tell layout from chance.
  [[nodiscard]] Rank weakest_wanted() const {
    if (!found_) return result_.pairs_run % 3 == 0 ? Rank::layout : Rank::form;
    return found_->rank == Rank::layout ? Rank::form : good_rank_;
  }

  [[nodiscard]] std::size_t usual_histories() const {
    if (options_.deadline) return SIZE_MAX;
    return std::clamp<std::size_t>(1'000'000 / (1 + size_of(options_.start, options_.profile)),
                                   1000, 250'000);
  }

  /// Returns whether there was a new history to ask about, and time for it.
  bool ask_about(std::size_t count, WorkloadGenerator& generator) {
    const std::size_t before = result_.histories;
    const std::size_t end = std::min(before + count, most_histories_);
    // A small start may have few changes that are new.
    for (std::size_t draws = 100 * count;
         draws > 0 && result_.histories < end && !options_.is_out_of_time(); --draws) {
      ask(generator.next());
      if (outstanding_.size() == most_outstanding_) take_oldest_answer();
    }
    while (!outstanding_.empty()) take_oldest_answer();
    return result_.histories > before;
  }

  void ask(const Workload& workload) {
    const Plaintext plaintext(options_.history_of(workload));
    if (!tester_.can_run(plaintext.index)) return;
    if (bytes_remembered_ > kMostBytesRemembered) {
      asked_.clear();
      representatives_.clear();
      bytes_remembered_ = 0;
    }
    const std::string request = request_for(plaintext.index);
    if (!asked_.insert(crypto::sha256(bytes_of(request))).second) return;
    bytes_remembered_ += request.size();
    function_.ask(plaintext.index);
    // Only JSON can hold every name that a user's history may have.
    outstanding_.push_back(
        {options_.start.empty() ? format_workload(workload) : format_json_lines(workload),
         fingerprint_of(plaintext.index)});
    ++result_.histories;
  }

  /// Pairs a history with one that had the same leakage. No other pair is needed: if any two with
  /// one leakage have different views, then so do two that are paired here.
  void take_oldest_answer() {
    const Asked later = std::move(outstanding_.front());
    outstanding_.pop_front();
    const crypto::Digest leakage = function_.digest_of_answer();
    const auto [place, is_first] =
        representatives_.try_emplace(leakage, Representative{later.workload});
    if (is_first) return;
    ++result_.pairs;
    Representative& earlier = place->second;
    const Plaintext plaintext(options_.history_of(parse_workload(earlier.workload)));
    const Fingerprint fingerprint = fingerprint_of(plaintext.index);
    candidates_.push_back({leakage,
                           {earlier.workload, later.workload},
                           gaps_between(fingerprint, later.fingerprint),
                           may_differ_in_pair_results_alone(fingerprint, later.fingerprint)});
    if (!earlier.was_run) earlier.workload = later.workload;
  }

  void run_best_candidate() {
    constexpr std::size_t kCandidatesKept = 200;
    const Rank weakest = weakest_wanted();
    if (weakest == Rank::pair_result)
      std::erase_if(candidates_, std::not_fn(&Candidate::may_show_pair_results_alone));
    if (candidates_.empty() || has_good_witness() || options_.is_out_of_time()) return;
    const GapCoverage& coverage = weakest == Rank::layout ? coverage_of_layout_ : coverage_;
    // Of two that are equally new, the shorter is faster to run and to shrink.
    for (Candidate& candidate : candidates_) {
      const auto length = static_cast<double>(100 + candidate.workloads[0].size());
      candidate.worth = coverage.novelty_of(candidate.gaps) / length;
    }
    candidates_.sort([](const Candidate& a, const Candidate& b) { return a.worth > b.worth; });
    const Candidate best = std::move(candidates_.front());
    candidates_.pop_front();
    candidates_.resize(std::min(candidates_.size(), kCandidatesKept));
    run(best, weakest);
  }

  void run(const Candidate& candidate, Rank weakest) {
    ++result_.pairs_run;
    coverage_.add(candidate.gaps);
    if (weakest == Rank::layout) coverage_of_layout_.add(candidate.gaps);
    representatives_[candidate.leakage] = {candidate.workloads[0], /*was_run=*/true};
    const WorkloadPair pair{parse_workload(candidate.workloads[0]),
                            parse_workload(candidate.workloads[1])};
    const std::optional<Rank> rank = tester_.tell_apart(pair, weakest, kConfirmingRuns);
    if (!rank) return;
    found_ = Found{pair, *rank};
    const std::size_t more =
        good_rank_ == Rank::pair_result ? kRoundsForAPairResult : kRoundsForABetterWitness;
    most_histories_ = std::min(most_histories_, result_.histories + more * round_size_);
  }

  void report_progress() {
    constexpr std::chrono::seconds kBetweenLines(10);
    options_.workers.report("comparing histories", result_.histories,
                            most_histories_ == SIZE_MAX ? 0 : most_histories_);
    const auto now = std::chrono::steady_clock::now();
    if (!options_.client || now - last_line_ < kBetweenLines) return;
    last_line_ = now;
    result_.histories_run = tester_.histories_run();
    options_.say("so far: " + counts_of(result_));
  }

  TestedFunction& function_;
  const RefuteOptions& options_;
  PairTester tester_;
  Rank good_rank_ = good_rank_for(options_);
  Refutation result_;
  std::size_t most_histories_ = options_.histories.value_or(usual_histories());
  std::size_t round_size_ = std::clamp<std::size_t>(most_histories_ / 64, 20, 1000);
  // A user's history may be too large for several to fit in a pipe.
  std::size_t most_outstanding_ = options_.start.empty() ? kMostOutstanding : 1;
  std::deque<Asked> outstanding_;
  std::unordered_set<crypto::Digest, LeadingBytesHash> asked_;
  std::unordered_map<crypto::Digest, Representative, LeadingBytesHash> representatives_;
  std::size_t bytes_remembered_ = 0;
  std::list<Candidate> candidates_;
  GapCoverage coverage_;
  GapCoverage coverage_of_layout_;
  std::optional<Found> found_;
  std::chrono::steady_clock::time_point last_line_ = std::chrono::steady_clock::now();
};

}  // namespace

Refutation refute(TestedFunction& function, const RefuteOptions& options) {
  require_small_enough(options.start, options);
  return Refuter(function, options).search();
}

Refutation judge_pair(const WorkloadPair& pair, TestedFunction& function,
                      const RefuteOptions& options) {
  PairTester tester(function, options);
  std::array<std::string, 2> leakages;
  for (std::size_t side = 0; side < pair.size(); ++side) {
    require_small_enough(pair[side], options);
    const History history = options.history_of(pair[side]);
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
  result.histories_run = tester.histories_run();
  return result;
}

}  // namespace espcks::audit
