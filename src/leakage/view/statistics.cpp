#include "leakage/view/statistics.hpp"

#include <cmath>
#include <numeric>
#include <set>

#include "leakage/view/fields.hpp"
#include "leakage/view/relations.hpp"
#include "support/text.hpp"

namespace espcks::audit {
namespace {

constexpr double kAlarmForFalsePositives = 1e-7;
// A filter's own rate depends on how many bits it happened to set. None exceeds this in practice.
constexpr double kHighestFalsePositiveRate = 2e-5;

/// The encodings of scalars and points fix some bits of their outer bytes.
bool should_be_uniform(Field field, std::size_t byte) {
  if (field == Field::alpha) return byte < 31;
  return field != Field::xtoken || (byte > 0 && byte < 31);
}

ByteCounts counts_in(const Histogram& histogram) { return {histogram.begin(), histogram.end()}; }

/// For each field, a histogram of each of its bytes. The tests need independent samples, so a value
/// that the scheme repeats by design is counted once.
class FieldHistograms {
 public:
  explicit FieldHistograms(const View& view) : view_(view), cells_counted_(view.updates.size()) {
    for_each_field(view, std::bind_front(&FieldHistograms::count, this));
  }

  std::map<Field, std::vector<Histogram>> by_field;

 private:
  void count(const Place& place, ByteView values, std::size_t width) {
    // An saddr is an earlier addr, and an xtag follows from an xtoken and an alpha.
    if (place.field == Field::saddr || place.field == Field::xtag) return;
    const bool recurs_in_searches = place.field >= Field::ftoken && place.field <= Field::xtoken;
    std::vector<scheme::Cell> cells_before;
    if (place.field == Field::cell)
      cells_before = same_cells_before(place.step, values.size() / width);
    std::vector<Histogram>& by_byte = by_field[place.field];
    by_byte.resize(width);
    for (std::size_t i = 0; i < values.size() / width; ++i) {
      const ByteView value = values.subspan(i * width, width);
      if (!cells_before.empty() && std::ranges::equal(cells_before[i], value)) continue;
      if (recurs_in_searches && !counted_.emplace(value.begin(), value.end()).second) continue;
      for (std::size_t byte = 0; byte < width; ++byte) ++by_byte[byte][value[byte]];
    }
  }

  /// Under `paper`, each batch sends the one filter again, with most cells unchanged. This gives
  /// what the batch before had at the positions of the next `count` cells.
  std::vector<scheme::Cell> same_cells_before(std::size_t batch, std::size_t count) {
    if (batch == 0 || view_.param.profile != scheme::Profile::paper) return {};
    const SpooledList<scheme::Cell>& before = view_.updates[batch - 1].cells;
    if (before.size() != view_.updates[batch].cells.size()) return {};
    const std::size_t begin = cells_counted_[batch];
    cells_counted_[batch] += count;
    return before.slice(begin, begin + count);
  }

  const View& view_;
  std::vector<std::size_t> cells_counted_;  // by batch
  std::set<Bytes> counted_;
};

std::size_t total_of(const Histogram& histogram) {
  return std::accumulate(histogram.begin(), histogram.end(), std::size_t{0});
}

void test_fields(const View& view, RandomnessTests& tests) {
  const FieldHistograms histograms(view);
  for (const auto& of_field : histograms.by_field) {
    const Field field = of_field.first;
    tests.require_trials(concat("the bytes of ", name_of(field)), total_of(of_field.second[0]),
                         1.0 / 256);
    for (std::size_t byte = 0; byte < of_field.second.size(); ++byte) {
      if (!should_be_uniform(field, byte) || is_uniform(of_field.second[byte])) continue;
      note(
          tests.findings, FindingKind::not_random, phase_of(field),
          [&] { return concat("byte ", byte, " of ", name_of(field), " is not uniform"); },
          [&] { return counts_in(of_field.second[byte]); });
    }
  }
}

/// If two rows were encrypted with one pad, each val still looks random, but their XOR does not.
/// A row that is searched again is not counted again, so the samples are independent.
void test_neighbours(const View& view, RandomnessTests& tests) {
  std::array<Histogram, sizeof(scheme::Value)> by_byte{};
  std::map<scheme::Address, std::size_t> rows_taken;  // by an s-term's first row
  for (const SeenSearch& search : view.searches) {
    if (search.rows.empty()) continue;
    std::size_t& j = rows_taken.try_emplace(search.rows[0].saddr, 1).first->second;
    for (; j < search.rows.size(); ++j) {
      for (std::size_t byte = 0; byte < by_byte.size(); ++byte)
        ++by_byte[byte][search.rows[j - 1].val[byte] ^ search.rows[j].val[byte]];
    }
  }
  tests.require_trials("the XOR of two rows' vals", total_of(by_byte[0]), 1.0 / 256);
  for (std::size_t byte = 0; byte < by_byte.size(); ++byte) {
    if (is_uniform(by_byte[byte])) continue;
    note(
        tests.findings, FindingKind::not_random, Phase::search,
        [&] { return concat("byte ", byte, " of the XOR of two rows' vals is not uniform"); },
        [&] { return counts_in(by_byte[byte]); });
  }
}

void test_documents(const View& view, Findings& findings) {
  Histogram of_bytes{};
  Histogram of_ids{};
  std::set<scheme::Id> ids;
  std::set<crypto::Aead::Nonce> nonces;
  bool repeats_nonce = false;
  for (const SeenUpdate& update : view.updates) {
    for (const auto& [name, is_last, bytes] : update.pieces) {
      for (const std::uint8_t byte : bytes) ++of_bytes[byte];
      if (ids.insert(name.id).second) {
        for (const std::uint8_t byte : name.id) ++of_ids[byte];
      }
      if (name.index != 0 || bytes.size() < sizeof(crypto::Aead::Nonce)) continue;
      if (!nonces.insert(leading<crypto::Aead::Nonce>(bytes)).second) repeats_nonce = true;
    }
  }
  const auto flag = [&](const char* text) {
    note(findings, FindingKind::not_random, Phase::update, [&] { return text; });
  };
  if (repeats_nonce) flag("two documents have one nonce");
  if (!is_uniform(of_ids)) flag("documents' ids are not uniform");
  if (!is_uniform(of_bytes)) flag("documents' bytes are not uniform");
}

/// A cross-tag that an earlier row had too. A slot is an index among a row's xtokens.
struct Recurrence {
  std::size_t earlier_slot = 0;
  scheme::Point xtag{};
  std::size_t slot = 0;

  auto operator<=>(const Recurrence&) const = default;
};

struct SlotTally {
  std::uint64_t trials = 0;
  std::uint64_t stayed = 0;
};

/// By the number of xtokens in a row, how often a recurring cross-tag was in its earlier slot.
std::map<std::size_t, SlotTally> tally_kept_slots(const View& view) {
  std::map<std::size_t, SlotTally> by_width;
  std::map<scheme::Point, std::size_t> last_slot;
  for (const SeenSearch& search : view.searches) {
    for (const SeenRow& row : search.rows) {
      const std::size_t width = row.xtags.size();
      std::vector<Recurrence> recurrences;
      for (std::size_t slot = 0; slot < width; ++slot) {
        const auto [last, is_new] = last_slot.try_emplace(row.xtags[slot], slot);
        if (!is_new) recurrences.push_back({last->second, row.xtags[slot], slot});
        last->second = slot;
      }
      if (recurrences.empty() || width < 2) continue;
      // The slots within one row depend on each other, so a row gives one trial. Its cross-tag is
      // chosen by the earlier slot, which tells nothing of this row's order.
      const Recurrence& chosen = *std::min_element(recurrences.begin(), recurrences.end());
      const bool kept_its_slot = chosen.earlier_slot % width == chosen.slot;
      ++by_width[width].trials;
      if (kept_its_slot) ++by_width[width].stayed;
    }
  }
  return by_width;
}

bool are_all_rows_sorted_alike(const View& view) {
  SortOrders common = SortOrders().set();
  for (const SeenSearch& search : view.searches) {
    for (const SeenRow& row : search.rows) common &= sort_orders_of(row.xtokens);
  }
  return common.any();
}

/// After a uniform shuffle of w xtokens, a cross-tag is in its earlier slot one time in w.
void test_shuffle(const View& view, RandomnessTests& tests) {
  if (are_all_rows_sorted_alike(view)) return;
  std::map<std::size_t, SlotTally> by_width = tally_kept_slots(view);
  const auto can_fail = [](const auto& of_width) {
    const std::uint64_t trials = of_width.second.trials;
    return tail_bound(trials, trials, 1.0 / static_cast<double>(of_width.first)) < kAlarmPerTest;
  };
  if (std::ranges::none_of(by_width, can_fail))
    tests.require_trials("the shuffle of two xtokens", by_width[2].trials, 0.5);
  for (const auto& of_width : by_width) {
    const std::size_t width = of_width.first;
    const SlotTally& tally = of_width.second;
    const double p = 1.0 / static_cast<double>(width);
    if (tail_bound(tally.stayed, tally.trials, p) >= kAlarmPerTest) continue;
    note(
        tests.findings, FindingKind::not_random, Phase::search,
        [&] {
          return concat("xtokens are not shuffled: ", tally.stayed, " of ", tally.trials,
                        " kept their slot");
        },
        [&] {
          return Contrast{"Recurring cross-tags that kept their slot.",
                          {"Seen", concat(tally.stayed)},
                          {"By chance, about", concat(tally.trials / width)}};
        });
  }
}

}  // namespace

// The bound is e^(-n D), where D is the Kullback-Leibler divergence of hits / n from p.
double tail_bound(std::uint64_t hits, std::uint64_t trials, double p) {
  const auto term = [trials](std::uint64_t count, double chance) {
    const auto observed = static_cast<double>(count);
    return count == 0 ? 0 : observed * std::log(observed / (chance * static_cast<double>(trials)));
  };
  return std::exp(-term(hits, p) - term(trials - hits, 1 - p));
}

bool could_be_false_positives(std::size_t passed, std::size_t tested) {
  return static_cast<double>(passed) <= kHighestFalsePositiveRate * static_cast<double>(tested) ||
         tail_bound(passed, tested, kHighestFalsePositiveRate) >= kAlarmForFalsePositives;
}

bool is_uniform(const Histogram& histogram) {
  std::uint64_t total = 0;
  std::array<std::uint64_t, 8> ones{};
  for (unsigned value = 0; value < histogram.size(); ++value) {
    total += histogram[value];
    for (unsigned bit = 0; bit < ones.size(); ++bit)
      ones[bit] += (value >> bit & 1U) * histogram[value];
  }
  const auto fits = [total](const auto& counts, double p) {
    const auto [fewest, most] = std::ranges::minmax(counts);
    return std::min(tail_bound(fewest, total, p), tail_bound(most, total, p)) >= kAlarmPerTest;
  };
  return fits(histogram, 1.0 / 256) && fits(ones, 0.5);
}

SortOrders sort_orders_of(std::span<const scheme::Point> points) {
  std::vector<scheme::Point> reversed(points.begin(), points.end());
  for (scheme::Point& point : reversed) std::ranges::reverse(point);
  SortOrders orders;
  orders[0] = std::is_sorted(points.begin(), points.end());
  orders[1] = std::is_sorted(points.rbegin(), points.rend());
  orders[2] = std::is_sorted(reversed.begin(), reversed.end());
  orders[3] = std::is_sorted(reversed.rbegin(), reversed.rend());
  return orders;
}

void RandomnessTests::require_trials(std::string_view test, std::size_t trials, double p) {
  const auto needed = static_cast<std::size_t>(std::log(kAlarmPerTest) / std::log(p)) + 1;
  if (trials < needed) too_small.push_back(concat(test, " (", trials, " of ", needed, ")"));
}

RandomnessTests test_randomness(const View& view) {
  RandomnessTests tests;
  test_fields(view, tests);
  test_neighbours(view, tests);
  test_documents(view, tests.findings);
  test_shuffle(view, tests);
  test_relations(view, tests);
  return tests;
}

}  // namespace espcks::audit
