#include "audit/shrink/cutter.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "scheme/crypto/seeded_random.hpp"

namespace espcks::audit {
namespace {

using std::chrono::steady_clock;

// A case of hundreds of atoms, all needed, would take as many runs at each size of chunk.
constexpr std::size_t kMostChunksTriedInFull = 32;
constexpr std::size_t kFewGroups = 4;
constexpr std::size_t kMostMisses = 12;
constexpr std::chrono::seconds kReplayTime(30);

Atoms up_to(std::size_t count) {
  Atoms atoms(count);
  std::iota(atoms.begin(), atoms.end(), 0);
  return atoms;
}

class Cutter {
 public:
  Cutter(std::size_t atoms, const std::function<bool(const Atoms&)>& fails,
         steady_clock::time_point deadline)
      : cases_{up_to(atoms)}, fails_(fails), deadline_(deadline) {}

  /// Each grouping gets a turn at each size, since one may stall where another cuts by half. One
  /// that does cut by a third goes again at once, while runs are at their slowest.
  void cut(const std::vector<Grouping>& groupings) {
    std::vector<std::size_t> sizes(groupings.size(), SIZE_MAX);
    for (bool is_settled = false; !is_settled && !is_late_;) {
      is_settled = true;
      for (std::size_t g = 0; g < groupings.size();) {
        const std::vector<Atoms> groups = groups_in(groupings[g]);
        const std::size_t size =
            groups.size() <= kFewGroups ? 1 : std::min(sizes[g], (groups.size() + 1) / 2);
        if (cut_chunks(groups, size) || size > 1) is_settled = false;
        if (3 * groups_in(groupings[g]).size() > 2 * groups.size()) sizes[g++] = (size + 1) / 2;
      }
    }
  }

  /// A case may have failed by luck. Then a larger one that came before it is the better one.
  Cut confirm() {
    const auto deadline = std::max(deadline_, steady_clock::now()) + kReplayTime;
    for (;;) {
      Cut cut{cases_.back(), 0, is_late_};
      while (cut.replays < kReplays && steady_clock::now() < deadline && fails_(cut.kept))
        ++cut.replays;
      if (cut.replays == kReplays || cases_.size() == 1 || steady_clock::now() >= deadline)
        return cut;
      while (cases_.size() > 1 && 2 * cases_.back().size() < 3 * cut.kept.size()) cases_.pop_back();
    }
  }

 private:
  [[nodiscard]] std::vector<Atoms> groups_in(const Grouping& grouping) const {
    std::vector<Atoms> groups;
    std::map<std::size_t, std::size_t> places;
    for (const std::size_t atom : cases_.back()) {
      const auto [place, is_new] = places.try_emplace(grouping[atom], groups.size());
      if (is_new) groups.emplace_back();
      groups[place->second].push_back(atom);
    }
    return groups;
  }

  /// Tries to do without each run of `size` groups, from the last, and says whether one could go.
  bool cut_chunks(const std::vector<Atoms>& groups, std::size_t size) {
    Atoms order = up_to((groups.size() + size - 1) / size);
    std::ranges::reverse(order);
    const bool is_sampled = order.size() > kMostChunksTriedInFull;
    if (is_sampled) crypto::SeededRandom(order.size(), "chunks").shuffle(order);
    const std::size_t before = cases_.size();
    std::size_t misses = 0;
    for (const std::size_t chunk : order) {
      std::set<std::size_t> dropped;
      for (std::size_t g = chunk * size; g < std::min(groups.size(), (chunk + 1) * size); ++g)
        dropped.insert(groups[g].begin(), groups[g].end());
      misses = does_without(dropped) ? 0 : misses + 1;
      if (is_late_ || (is_sampled && misses == kMostMisses)) break;
    }
    return cases_.size() > before;
  }

  bool does_without(const std::set<std::size_t>& dropped) {
    Atoms rest;
    std::ranges::set_difference(cases_.back(), dropped, std::back_inserter(rest));
    if (rest.empty() || !tried_.insert(rest).second) return false;
    is_late_ = steady_clock::now() >= deadline_;
    if (is_late_ || !fails_(rest)) return false;
    cases_.push_back(std::move(rest));
    return true;
  }

  std::vector<Atoms> cases_;  // each of which failed, from the largest
  std::set<Atoms> tried_;
  const std::function<bool(const Atoms&)>& fails_;
  steady_clock::time_point deadline_;
  bool is_late_ = false;
};

}  // namespace

Cut cut_down(std::size_t atoms, const std::vector<Grouping>& groupings,
             const std::function<bool(const Atoms&)>& fails, steady_clock::time_point deadline) {
  Cutter cutter(atoms, fails, deadline);
  cutter.cut(groupings);
  return cutter.confirm();
}

}  // namespace espcks::audit
