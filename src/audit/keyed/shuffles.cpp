// A gambler sees each row slot by slot, and bets on which of the remaining x-terms comes next. It
// sorts them into classes, and favours the classes that have come up more often than their share.
// Against uniform, independent shuffles every such bet is fair, so by Ville's inequality its wealth
// ever grows W-fold with probability at most 1/W.
#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "audit/keyed/draws.hpp"
#include "scheme/base/text.hpp"

namespace espcks::audit {
namespace {

constexpr double kAlarmForAllGamblers = 1e-8;
constexpr double kAlarmForRepeats = 1e-12;  // for each width
/// How many trials it takes to move a gambler: few for gross faults, many for slight ones.
constexpr std::array kCautions{2.0, 100.0};

using Terms = std::span<const std::uint8_t>;

/// What is known before a slot is filled.
struct Turn {
  std::size_t width = 0;
  Terms placed;
  Terms row_before;     // of the same width, or empty
  Terms search_before;  // this row in the last search of the same width, or empty

  [[nodiscard]] std::size_t slot() const { return placed.size(); }
  [[nodiscard]] std::size_t around(std::size_t from, std::size_t to) const {
    return (to + width - from) % width;
  }
  [[nodiscard]] std::size_t moved_since(Terms earlier, std::size_t term) const {
    if (earlier.empty()) return width;
    return around(static_cast<std::size_t>(std::ranges::find(earlier, term) - earlier.begin()),
                  slot());
  }
};

std::size_t place(const Turn& turn, std::size_t term) { return turn.slot() * turn.width + term; }

std::size_t offset(const Turn& turn, std::size_t term) { return turn.around(turn.slot(), term); }

std::size_t distance(const Turn& turn, std::size_t term) {
  return 6 * (turn.width + term - turn.slot() - 1) / turn.width;
}

std::size_t neighbour(const Turn& turn, std::size_t term) {
  return turn.placed.empty() ? 0 : turn.around(turn.placed.back(), term);
}

std::size_t stride(const Turn& turn, std::size_t term) {
  const std::size_t slot = turn.slot();
  return slot > 1 &&
         neighbour(turn, term) == turn.around(turn.placed[slot - 2], turn.placed.back());
}

std::size_t whole(const Turn& turn, std::size_t term) {
  if (turn.width > 5) return 0;
  const auto append = [](std::size_t code, std::size_t next) { return 6 * code + next + 1; };
  return append(std::accumulate(turn.placed.begin(), turn.placed.end(), std::size_t{0}, append),
                term);
}

std::size_t closes_cycle(const Turn& turn, std::size_t term) {
  while (term < turn.slot()) term = turn.placed[term];
  return term == turn.slot() ? 1 : 0;
}

std::size_t parity(const Turn& turn, std::size_t term) {
  if (turn.slot() + 2 != turn.width) return 2;
  std::vector<std::size_t> order(turn.placed.begin(), turn.placed.end());
  order.push_back(term);
  // A term is out of order with each smaller one that has not come before it.
  std::size_t inversions = 0;
  for (auto next = order.begin(); next != order.end(); ++next) {
    const auto smaller = std::count_if(order.begin(), next, [&](auto t) { return t < *next; });
    inversions += *next - static_cast<std::size_t>(smaller);
  }
  return inversions % 2;
}

struct Pattern {
  std::string_view name;
  std::size_t (*class_of)(const Turn&, std::size_t term);
};

constexpr auto kPatterns = std::to_array<Pattern>({
    {"an x-term's slot depends on its slot in the row before",
     [](const Turn& turn, std::size_t term) { return turn.moved_since(turn.row_before, term); }},
    {"an x-term's slot depends on its slot in an earlier search",
     [](const Turn& turn, std::size_t term) { return turn.moved_since(turn.search_before, term); }},
    {"an x-term depends on the one before it", neighbour},
    {"x-terms come at a fixed stride", stride},
    {"the order has too few or too many cycles", closes_cycle},
    {"x-terms favour some offsets from their sorted places", offset},
    {"x-terms favour some distances from their sorted places", distance},
    {"x-terms favour some slots", place},
    {"even and odd orders are not equally likely", parity},
    {"some orders are likelier than others", whole},
});

/// One gambler for each caution, on one pattern.
class Gamblers {
 public:
  /// `classes` has the class of each remaining term, and first that of the one which came.
  void bet(std::span<const std::size_t> classes) {
    tallies_.resize(std::max(tallies_.size(), std::ranges::max(classes) + 1));
    const double share = 1 / static_cast<double>(classes.size());
    for (std::size_t g = 0; g < kCautions.size(); ++g) {
      const auto stake = [&](std::size_t of_class) {
        return (tallies_[of_class].came + kCautions[g]) / (tallies_[of_class].due + kCautions[g]);
      };
      double all = 0;
      for (const std::size_t of_class : classes) all += stake(of_class);
      log_wealth_[g] += std::log(stake(classes.front()) / (all * share));
      peak_ = std::max(peak_, log_wealth_[g]);
    }
    tallies_[classes.front()].came += 1;
    for (const std::size_t of_class : classes) tallies_[of_class].due += share;
  }

  /// The logarithm of the greatest wealth that any of them has had, from 1.
  [[nodiscard]] double peak() const { return peak_; }

 private:
  struct Tally {
    double came = 0;
    double due = 0;
  };

  std::vector<Tally> tallies_;
  std::array<double, kCautions.size()> log_wealth_{};
  double peak_ = 0;
};

/// There are gamblers for the whole run, for each width, and for each frame.
double log_threshold(const std::vector<Shuffle>& shuffles) {
  std::set<std::size_t> widths;
  std::set<std::pair<std::size_t, std::size_t>> frames;
  for (const Shuffle& shuffle : shuffles) {
    widths.insert(shuffle.terms.size());
    frames.emplace(shuffle.step, shuffle.frame);
  }
  const std::size_t scopes = 1 + widths.size() + frames.size();
  return std::log(static_cast<double>(scopes * kPatterns.size() * kCautions.size()) /
                  kAlarmForAllGamblers);
}

std::optional<std::string> find_bias(const Draws& draws) {
  using Scope = std::array<Gamblers, kPatterns.size()>;
  const double threshold = log_threshold(draws.shuffles);
  Scope of_run;
  Scope of_frame;
  std::map<std::size_t, Scope> of_width;
  std::map<std::size_t, Terms> last_row;
  std::map<std::pair<std::size_t, std::size_t>, Terms> last_search;
  std::pair<std::size_t, std::size_t> frame;
  std::vector<std::size_t> classes;
  for (const Shuffle& shuffle : draws.shuffles) {
    const Terms terms = shuffle.terms;
    const std::size_t width = terms.size();
    const std::pair own_frame(shuffle.step, shuffle.frame);
    if (std::exchange(frame, own_frame) != own_frame) of_frame = {};
    Turn turn{.width = width,
              .row_before = std::exchange(last_row[width], terms),
              .search_before = std::exchange(last_search[{width, shuffle.row}], terms)};
    for (std::size_t slot = 0; slot + 1 < width; ++slot) {
      turn.placed = terms.first(slot);
      for (std::size_t p = 0; p < kPatterns.size(); ++p) {
        classes.clear();
        for (const auto term : terms.subspan(slot)) {
          classes.push_back(kPatterns[p].class_of(turn, term));
        }
        for (Scope* scope : {&of_run, &of_width[width], &of_frame}) {
          (*scope)[p].bet(classes);
          if ((*scope)[p].peak() < threshold) continue;
          return concat(kPatterns[p].name, ", as is clear by row ", shuffle.row + 1, " of ",
                        draws.steps[shuffle.step].first);
        }
      }
    }
  }
  return std::nullopt;
}

/// Shows a shuffle with a short seed, whose orders have no pattern but are few.
std::optional<std::string> find_repeat(const Draws& draws) {
  const auto rows = static_cast<double>(draws.shuffles.size());
  std::map<std::vector<std::uint8_t>, std::size_t> steps;
  for (const Shuffle& shuffle : draws.shuffles) {
    const double orders = std::tgamma(static_cast<double>(shuffle.terms.size() + 1));
    if (rows * rows / orders > kAlarmForRepeats) continue;
    const auto [first, is_new] = steps.emplace(shuffle.terms, shuffle.step);
    if (is_new) continue;
    return concat("row ", shuffle.row + 1, " of ", draws.steps[shuffle.step].first, " has its ",
                  shuffle.terms.size(), " x-terms in the order of a row of ",
                  draws.steps[first->second].first);
  }
  return std::nullopt;
}

}  // namespace

Findings test_shuffles(const Draws& draws) {
  unsigned common_orders = ~0U;
  for (const Shuffle& shuffle : draws.shuffles) common_orders &= shuffle.value_orders;
  if (common_orders != 0) return {};
  auto evidence = find_bias(draws);
  if (!evidence) evidence = find_repeat(draws);
  if (!evidence) return {};
  return {{Kind::not_random, Phase::search, "the shuffle of A3.18 is not uniform: " + *evidence}};
}

}  // namespace espcks::audit
