#include "audit/refute/refute.hpp"

#include <deque>
#include <unordered_set>

#include "audit/refute/histories.hpp"
#include "audit/refute/trial.hpp"

namespace espcks::audit {
namespace {

/// So few requests fit in a pipe, even if the command reads none while it writes.
constexpr std::size_t kMostOutstanding = 6;
/// A long search forgets its histories now and then, to bound its memory.
constexpr std::size_t kMostRemembered = 1'000'000;
/// How long it looks on for a better witness than one of layout alone.
constexpr std::size_t kPatience = 10'000;

class Refuter {
 public:
  Refuter(Function& function, const RefuteOptions& options)
      : function_(function),
        options_(options),
        random_(options.seed, "refute"),
        trial_(function, options) {}

  Refutation search() {
    Families families(random_);
    while (result_.histories < enough_) {
      options_.workers.report("comparing histories", result_.histories, options_.histories);
      ask(families.next());
      if (outstanding_.size() == kMostOutstanding) compare_oldest();
    }
    while (!outstanding_.empty()) compare_oldest();
    if (found_) result_.witness = trial_.shrink(*found_, weakest_found_);
    function_.finish();
    return result_;
  }

 private:
  struct Asked {
    std::string workload;  // as text, which is smaller
    Traits traits{};
  };

  void ask(const Workload& workload) {
    const History history = make_history(workload, layer_of(options_.profile));
    const PlainIndex index(history);
    if (!trial_.can_run(index)) return;
    if (asked_.size() == kMostRemembered) {
      asked_.clear();
      by_leakage_.clear();
    }
    if (!asked_.insert(crypto::sha256(bytes_of(request_for(index)))).second) return;
    function_.ask(index);
    outstanding_.push_back({format_workload(workload), traits_of(index)});
    ++result_.histories;
  }

  /// With the last history that had its leakage. If any two of those differ, two in a row do.
  void compare_oldest() {
    const Asked one = std::move(outstanding_.front());
    outstanding_.pop_front();
    const auto [last, is_new] = by_leakage_.try_emplace(function_.answer(), one);
    if (is_new) return;
    const Asked other = std::exchange(last->second, one);
    ++result_.pairs;
    if (enough_ == 0 || !is_worth_running(one.traits, other.traits)) return;
    ++result_.pairs_run;
    const WorkloadPair pair{parse_workload(other.workload), parse_workload(one.workload)};
    const auto rank =
        trial_.tell_apart(pair, found_ ? Sign::Rank::form : Sign::Rank::layout, kConfirmingRuns);
    if (!rank) return;
    found_ = pair;
    weakest_found_ = std::max(*rank, Sign::Rank::form);
    enough_ = *rank == Sign::Rank::layout ? std::min(enough_, result_.histories + kPatience) : 0;
  }

  /// Pairs are sorted by the traits in which they differ, if any. The first of each sort is run,
  /// and then ever fewer, so that no sort takes all the time. A client's runs cost more.
  bool is_worth_running(const Traits& one, const Traits& other) {
    unsigned differing = 0;
    for (std::size_t i = 0; i < one.size(); ++i) differing |= (one[i] != other[i] ? 1U : 0U) << i;
    auto& [seen, run, next] = sorts_[differing];
    if (seen++ < next) return false;
    ++run;
    next = options_.client ? 2 * seen - 1 : seen + 2 * run;
    return true;
  }

  Function& function_;
  const RefuteOptions& options_;
  crypto::SeededRandom random_;
  Trial trial_;
  Refutation result_;
  std::size_t enough_ = options_.histories;
  std::deque<Asked> outstanding_;
  std::unordered_set<crypto::Digest, LeadingBytesHash> asked_;
  std::unordered_map<crypto::Digest, Asked, LeadingBytesHash> by_leakage_;
  std::map<unsigned, std::array<std::size_t, 3>> sorts_;
  std::optional<WorkloadPair> found_;
  Sign::Rank weakest_found_ = Sign::Rank::form;
};

}  // namespace

Refutation refute(Function& function, const RefuteOptions& options) {
  return Refuter(function, options).search();
}

}  // namespace espcks::audit
