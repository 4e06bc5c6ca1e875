// The tests of a client's shuffles, which use the method of testing by betting.
//
// A test reads each row slot by slot, and bets on which of the remaining x-terms comes next. A
// pattern sorts those terms into classes, and the test stakes more on the classes that have so far
// come up more often than their share. If the shuffles are uniform and independent, every such bet
// is fair. By Ville's inequality, the test's wealth then ever grows W-fold with probability at most
// 1/W. So a large wealth is evidence of that pattern, however many rows were read.
#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "support/text.hpp"
#include "tools/gate/client/random_choices.hpp"

namespace espcks::audit {
namespace {

constexpr double kAlarmForAllBets = 1e-8;
constexpr double kAlarmForRepeats = 1e-12;  // for each width
/// Each pattern is bet on twice, as if this many fair trials had come before. The small number
/// finds a gross fault in a few rows, and the large one finds a slight fault in many.
constexpr std::array kCautions{2.0, 100.0};

using Terms = std::span<const std::uint8_t>;

/// All that a bet on the next slot may depend on. A term is known by its place in sorted order.
struct Context {
  std::size_t width = 0;  // the number of slots in the row
  Terms placed;           // in the slots before this one
  Terms row_before;       // of the same width, or empty
  Terms search_before;    // this row in the last search of the same width, or empty

  [[nodiscard]] std::size_t slot() const { return placed.size(); }
  /// The number of steps from one place to another, going round the end if need be.
  [[nodiscard]] std::size_t steps(std::size_t from, std::size_t to) const {
    return (to + width - from) % width;
  }
  /// How far the term would have moved from its slot in an earlier row.
  [[nodiscard]] std::size_t moved_since(Terms earlier, std::size_t term) const {
    if (earlier.empty()) return width;
    const auto earlier_slot = std::ranges::find(earlier, term) - earlier.begin();
    return steps(static_cast<std::size_t>(earlier_slot), slot());
  }
};

// Each of these is a pattern: it gives the class that a term would have if it came next.

std::size_t move_since_last_row(const Context& now, std::size_t term) {
  return now.moved_since(now.row_before, term);
}

std::size_t move_since_last_search(const Context& now, std::size_t term) {
  return now.moved_since(now.search_before, term);
}

std::size_t slot_and_term(const Context& now, std::size_t term) {
  return now.slot() * now.width + term;
}

std::size_t offset_from_sorted(const Context& now, std::size_t term) {
  return now.steps(now.slot(), term);
}

/// The signed distance from its sorted place, in 12 coarse classes.
std::size_t distance_from_sorted(const Context& now, std::size_t term) {
  return 6 * (now.width + term - now.slot() - 1) / now.width;
}

std::size_t step_from_last_term(const Context& now, std::size_t term) {
  return now.placed.empty() ? 0 : now.steps(now.placed.back(), term);
}

std::size_t repeats_last_step(const Context& now, std::size_t term) {
  if (now.slot() < 2) return 0;
  const std::size_t last_step = now.steps(now.placed[now.slot() - 2], now.placed.back());
  return step_from_last_term(now, term) == last_step ? 1 : 0;
}

/// The whole order so far, as a number in base 6. Wider rows have too many orders for this.
std::size_t whole_order(const Context& now, std::size_t term) {
  if (now.width > 5) return 0;
  std::size_t code = 0;
  for (const std::size_t earlier : now.placed) code = 6 * code + earlier + 1;
  return 6 * code + term + 1;
}

/// Whether it closes a cycle of the permutation. Sattolo's shuffle never does before the last slot.
std::size_t closes_cycle(const Context& now, std::size_t term) {
  while (term < now.slot()) term = now.placed[term];
  return term == now.slot() ? 1 : 0;
}

/// Whether the permutation is even or odd. The last slot but one decides that.
std::size_t parity(const Context& now, std::size_t term) {
  constexpr std::size_t kUndecided = 2;
  if (now.slot() + 2 != now.width) return kUndecided;
  std::vector<std::size_t> order(now.placed.begin(), now.placed.end());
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
  std::size_t (*class_of)(const Context&, std::size_t term);
};

constexpr auto kPatterns = std::to_array<Pattern>({
    {"an x-term's slot depends on its slot in the row before", move_since_last_row},
    {"an x-term's slot depends on its slot in an earlier search", move_since_last_search},
    {"an x-term depends on the one before it", step_from_last_term},
    {"x-terms come at a fixed stride", repeats_last_step},
    {"the order has too few or too many cycles", closes_cycle},
    {"x-terms favour some offsets from their sorted places", offset_from_sorted},
    {"x-terms favour some distances from their sorted places", distance_from_sorted},
    {"x-terms favour some slots", slot_and_term},
    {"even and odd orders are not equally likely", parity},
    {"some orders are likelier than others", whole_order},
});

/// The bets on one pattern, with a wealth for each of `kCautions`.
class BettingTest {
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

  /// The logarithm of the greatest wealth so far. Each wealth starts at 1.
  [[nodiscard]] double peak() const { return peak_; }

 private:
  struct Tally {
    double came = 0;  // how often the class has come up
    double due = 0;   // how often a uniform shuffle would bring it, on average
  };

  std::vector<Tally> tallies_;
  std::array<double, kCautions.size()> log_wealth_{};
  double peak_ = 0;
};

/// A fault may show in the whole run, or only at one width or in one frame, so each of those has
/// its own bets. The threshold shares the chance of a false alarm among them all.
double log_threshold(const std::vector<Shuffle>& shuffles) {
  std::set<std::size_t> widths;
  std::set<std::pair<std::size_t, std::size_t>> frames;
  for (const Shuffle& shuffle : shuffles) {
    widths.insert(shuffle.terms.size());
    frames.emplace(shuffle.step, shuffle.first_row_of_frame);
  }
  const std::size_t scopes = 1 + widths.size() + frames.size();
  return std::log(static_cast<double>(scopes * kPatterns.size() * kCautions.size()) /
                  kAlarmForAllBets);
}

std::optional<std::string> find_bias(const RandomChoices& choices) {
  using Scope = std::array<BettingTest, kPatterns.size()>;
  const double threshold = log_threshold(choices.shuffles);
  Scope of_run;
  Scope of_frame;
  std::map<std::size_t, Scope> of_width;
  std::map<std::size_t, Terms> last_row;
  std::map<std::pair<std::size_t, std::size_t>, Terms> last_search;
  std::pair<std::size_t, std::size_t> frame;
  std::vector<std::size_t> classes;
  for (const Shuffle& shuffle : choices.shuffles) {
    const Terms terms = shuffle.terms;
    const std::size_t width = terms.size();
    const std::pair own_frame(shuffle.step, shuffle.first_row_of_frame);
    if (std::exchange(frame, own_frame) != own_frame) of_frame = {};
    Context now{.width = width,
                .row_before = std::exchange(last_row[width], terms),
                .search_before = std::exchange(last_search[{width, shuffle.row}], terms)};
    for (std::size_t slot = 0; slot + 1 < width; ++slot) {
      now.placed = terms.first(slot);
      for (std::size_t p = 0; p < kPatterns.size(); ++p) {
        classes.clear();
        for (const auto term : terms.subspan(slot)) {
          classes.push_back(kPatterns[p].class_of(now, term));
        }
        for (Scope* scope : {&of_run, &of_width[width], &of_frame}) {
          (*scope)[p].bet(classes);
          if ((*scope)[p].peak() < threshold) continue;
          return concat(kPatterns[p].name, ", as is clear by row ", shuffle.row + 1, " of ",
                        choices.steps[shuffle.step]);
        }
      }
    }
  }
  return std::nullopt;
}

/// Shows a shuffle with a short seed, whose orders have no pattern but are few.
std::optional<std::string> find_repeat(const RandomChoices& choices) {
  const auto rows = static_cast<double>(choices.shuffles.size());
  std::map<std::vector<std::uint8_t>, std::size_t> steps;
  for (const Shuffle& shuffle : choices.shuffles) {
    const double orders = std::tgamma(static_cast<double>(shuffle.terms.size() + 1));
    if (rows * rows / orders > kAlarmForRepeats) continue;
    const auto [first, is_new] = steps.emplace(shuffle.terms, shuffle.step);
    if (is_new) continue;
    return concat("row ", shuffle.row + 1, " of ", choices.steps[shuffle.step], " has its ",
                  shuffle.terms.size(), " x-terms in the order of a row of ",
                  choices.steps[first->second]);
  }
  return std::nullopt;
}

}  // namespace

Findings test_shuffles(const RandomChoices& choices) {
  SortOrders common_orders = SortOrders().set();
  for (const Shuffle& shuffle : choices.shuffles) common_orders &= shuffle.sort_orders;
  if (common_orders.any()) return {};
  auto evidence = find_bias(choices);
  if (!evidence) evidence = find_repeat(choices);
  if (!evidence) return {};
  return {{FindingKind::not_random, Phase::search,
           "the shuffle of A3.18 is not uniform: " + *evidence}};
}

}  // namespace espcks::audit
