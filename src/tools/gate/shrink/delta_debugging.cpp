#include "tools/gate/shrink/delta_debugging.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "scheme/crypto/seeded_random.hpp"

namespace espcks::audit {
namespace {

using std::chrono::steady_clock;

// A chunk is a run of neighbouring groups. Trying each of hundreds would take too long if all are
// needed. So more than this many are tried in random order, until `kMostMisses` in a row must stay.
constexpr std::size_t kMostChunksTriedInFull = 32;
constexpr std::size_t kMostMisses = 12;
/// With at most this many groups, each is tried alone from the start.
constexpr std::size_t kFewGroups = 4;
constexpr std::chrono::seconds kReplayTime(30);

Elements up_to(std::size_t count) {
  Elements elements(count);
  std::iota(elements.begin(), elements.end(), 0);
  return elements;
}

class DeltaDebugger {
 public:
  DeltaDebugger(std::size_t elements, const std::function<bool(const Elements&)>& fails,
                steady_clock::time_point deadline)
      : cases_{up_to(elements)}, fails_(fails), deadline_(deadline) {}

  /// The groupings take turns, since one may be stuck where another can remove half. It ends when
  /// no grouping can remove even a single group.
  void reduce(const std::vector<Grouping>& groupings) {
    std::vector<std::size_t> chunk_sizes(groupings.size(), SIZE_MAX);
    for (bool may_shrink = true; may_shrink && !is_late_;) {
      may_shrink = false;
      for (std::size_t g = 0; g < groupings.size(); ++g) {
        if (take_turn(groupings[g], chunk_sizes[g])) may_shrink = true;
      }
    }
  }

  /// Replays the smallest case. If that failed only by luck, it goes back to a larger one.
  Reduction confirm() {
    const auto deadline = std::max(deadline_, steady_clock::now()) + kReplayTime;
    const auto has_time = [&] { return steady_clock::now() < deadline; };
    for (;;) {
      Reduction result{.kept = cases_.back(), .is_late = is_late_};
      while (result.replays < kReplays && has_time() && fails_(result.kept)) ++result.replays;
      if (result.replays == kReplays || cases_.size() == 1 || !has_time()) return result;
      // A case that is only a little larger would be about as unreliable.
      const auto is_half_as_large_again = [&] {
        return 2 * cases_.back().size() >= 3 * result.kept.size();
      };
      while (cases_.size() > 1 && !is_half_as_large_again()) cases_.pop_back();
    }
  }

 private:
  /// Tries to remove chunks of up to `chunk_size` groups, and halves that size for the next turn.
  /// Returns whether another turn could remove more.
  bool take_turn(const Grouping& grouping, std::size_t& chunk_size) {
    bool may_shrink = false;
    for (;;) {
      const std::vector<Elements> groups = groups_in(grouping);
      const std::size_t half = (groups.size() + 1) / 2;
      const std::size_t size = groups.size() <= kFewGroups ? 1 : std::min(chunk_size, half);
      const bool has_removed = remove_chunks(groups, size);
      may_shrink = may_shrink || has_removed || size > 1;
      // Runs are slowest while the case is large, so a grouping that works well goes again at once.
      const bool has_removed_a_third = 3 * groups_in(grouping).size() <= 2 * groups.size();
      if (has_removed_a_third) continue;
      chunk_size = (size + 1) / 2;
      return may_shrink;
    }
  }

  /// The groups of the smallest failing case so far, in the order of their first elements.
  [[nodiscard]] std::vector<Elements> groups_in(const Grouping& grouping) const {
    std::vector<Elements> groups;
    std::map<std::size_t, std::size_t> places;
    for (const std::size_t element : cases_.back()) {
      const auto [place, is_new] = places.try_emplace(grouping[element], groups.size());
      if (is_new) groups.emplace_back();
      groups[place->second].push_back(element);
    }
    return groups;
  }

  /// Tries the case without each chunk of `size` groups, and says whether any could go. It starts
  /// from the end, since later steps depend on earlier ones.
  bool remove_chunks(const std::vector<Elements>& groups, std::size_t size) {
    Elements order = up_to((groups.size() + size - 1) / size);
    std::ranges::reverse(order);
    const bool is_sampled = order.size() > kMostChunksTriedInFull;
    if (is_sampled) crypto::SeededRandom(order.size(), "chunks").shuffle(order);
    const std::size_t before = cases_.size();
    std::size_t misses = 0;
    for (const std::size_t chunk : order) {
      std::set<std::size_t> dropped;
      for (std::size_t g = chunk * size; g < std::min(groups.size(), (chunk + 1) * size); ++g)
        dropped.insert(groups[g].begin(), groups[g].end());
      misses = still_fails_without(dropped) ? 0 : misses + 1;
      if (is_late_ || (is_sampled && misses == kMostMisses)) break;
    }
    return cases_.size() > before;
  }

  bool still_fails_without(const std::set<std::size_t>& dropped) {
    Elements rest;
    std::ranges::set_difference(cases_.back(), dropped, std::back_inserter(rest));
    if (rest.empty() || !tried_.insert(rest).second) return false;
    is_late_ = steady_clock::now() >= deadline_;
    if (is_late_ || !fails_(rest)) return false;
    cases_.push_back(std::move(rest));
    return true;
  }

  std::vector<Elements> cases_;  // each of which failed, from the largest
  std::set<Elements> tried_;
  const std::function<bool(const Elements&)>& fails_;
  steady_clock::time_point deadline_;
  bool is_late_ = false;
};

}  // namespace

Reduction reduce(std::size_t elements, const std::vector<Grouping>& groupings,
                 const std::function<bool(const Elements&)>& fails,
                 steady_clock::time_point deadline) {
  DeltaDebugger debugger(elements, fails, deadline);
  debugger.reduce(groupings);
  return debugger.confirm();
}

}  // namespace espcks::audit
