#include "audit/seen/statistics.hpp"

#include <cmath>
#include <set>

#include "audit/seen/canonical.hpp"
#include "audit/seen/fields.hpp"
#include "scheme/base/text.hpp"

namespace espcks::audit {
namespace {

constexpr double kAlarmPerTest = 1e-13;
constexpr double kAlarmForFalsePositives = 1e-7;
// A filter's own rate depends on how many bits it happened to set. None exceeds this in practice.
constexpr double kHighestFalsePositiveRate = 2e-5;

/// The encodings of scalars and points fix some bits of their outer bytes.
bool is_free(Field field, std::size_t byte) {
  if (field == Field::alpha) return byte < 31;
  return field != Field::xtoken || (byte > 0 && byte < 31);
}

Pictures commonest_of(const Histogram& histogram) {
  std::vector<std::pair<std::uint64_t, std::uint8_t>> ranked;
  std::uint64_t total = 0;
  for (const std::uint64_t count : histogram) {
    ranked.emplace_back(count, static_cast<std::uint8_t>(ranked.size()));
    total += count;
  }
  std::ranges::sort(ranked, std::greater());
  Picture picture{concat("That byte's commonest values, of ", total, " drawn."),
                  {{"Value"}, {"Times"}}};
  for (const auto& [count, value] : std::span(ranked).first(8)) {
    picture.strips[0].boxes.push_back({to_hex({&value, 1})});
    picture.strips[1].boxes.push_back({concat(count), count > 1 + total / 128});
  }
  return {picture};
}

void test_fields(const View& view, Findings& findings) {
  std::map<Field, std::vector<Histogram>> histograms;
  std::set<Bytes> seen;
  std::vector<std::size_t> cells_done(view.updates.size());
  for_each_field(view, [&](const Place& place, ByteView values, std::size_t width) {
    // These two are functions of other fields.
    if (place.field == Field::saddr || place.field == Field::xtag) return;
    // These repeat by design, and a repeat is not an independent sample.
    const bool may_repeat = place.field >= Field::ftoken && place.field <= Field::xtoken;
    std::vector<Histogram>& by_byte = histograms[place.field];
    by_byte.resize(width);
    // An update of the only filter sends most of its cells again.
    std::vector<scheme::Cell> earlier;
    if (place.field == Field::cell && place.step > 0 &&
        view.param.profile == scheme::Profile::paper) {
      const SpooledList<scheme::Cell>& last = view.updates[place.step - 1].cells;
      std::size_t& done = cells_done[place.step];
      const std::size_t begin = std::exchange(done, done + values.size() / width);
      if (last.size() == view.updates[place.step].cells.size()) earlier = last.slice(begin, done);
    }
    for (std::size_t i = 0; !values.empty(); values = values.subspan(width), ++i) {
      if (!earlier.empty() && std::ranges::equal(earlier[i], values.first(width))) continue;
      if (may_repeat && !seen.emplace(values.data(), values.data() + width).second) continue;
      for (std::size_t byte = 0; byte < width; ++byte) ++by_byte[byte][values[byte]];
    }
  });
  for (const auto& of_field : histograms) {
    const Field field = of_field.first;
    for (std::size_t byte = 0; byte < of_field.second.size(); ++byte) {
      if (!is_free(field, byte) || is_uniform(of_field.second[byte])) continue;
      note(
          findings, Kind::not_random, phase_of(field),
          [&] { return concat("byte ", byte, " of ", name_of(field), " is not uniform"); },
          [&] { return commonest_of(of_field.second[byte]); });
    }
  }
}

/// Two rows with one pad, or part of one, look random alone. Each row is taken once, so the
/// differences are independent.
void test_neighbours(const View& view, Findings& findings) {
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
  for (std::size_t byte = 0; byte < by_byte.size(); ++byte) {
    if (is_uniform(by_byte[byte])) continue;
    note(
        findings, Kind::not_random, Phase::search,
        [&] { return concat("byte ", byte, " of the XOR of two rows' vals is not uniform"); },
        [&] { return commonest_of(by_byte[byte]); });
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
    note(findings, Kind::not_random, Phase::update, [&] { return text; });
  };
  if (repeats_nonce) flag("two documents have one nonce");
  if (!is_uniform(of_ids)) flag("documents' ids are not uniform");
  if (!is_uniform(of_bytes)) flag("documents' bytes are not uniform");
}

/// A cross-tag that recurs is in the slot that it last had with probability 1 / (n - 1).
void test_shuffle(const View& view, Findings& findings) {
  struct Tally {
    std::uint64_t trials = 0;
    std::uint64_t stayed = 0;
  };
  std::map<std::size_t, Tally> by_width;
  std::map<scheme::Point, std::size_t> last_slot;
  unsigned common_orders = ~0U;
  for (const SeenSearch& search : view.searches) {
    for (const SeenRow& row : search.rows) {
      common_orders &= value_orders_of(row.xtokens);
      // One trial a row, on a tag that is chosen without a look at the row's present order.
      std::map<std::pair<std::size_t, scheme::Point>, std::size_t> slots;
      for (std::size_t slot = 0; slot < row.xtags.size(); ++slot) {
        const auto [last, is_new] = last_slot.try_emplace(row.xtags[slot], slot);
        if (!is_new) slots[{std::exchange(last->second, slot), row.xtags[slot]}] = slot;
      }
      if (slots.empty() || row.xtags.size() < 2) continue;
      Tally& tally = by_width[row.xtags.size()];
      ++tally.trials;
      if (slots.begin()->first.first % row.xtags.size() == slots.begin()->second) ++tally.stayed;
    }
  }
  if (common_orders != 0) return;
  for (const auto& of_width : by_width) {
    const Tally& tally = of_width.second;
    const double p = 1.0 / static_cast<double>(of_width.first);
    if (tail_bound(tally.stayed, tally.trials, p) >= kAlarmPerTest) continue;
    note(
        findings, Kind::not_random, Phase::search,
        [&] {
          return concat("xtokens are not shuffled: ", tally.stayed, " of ", tally.trials,
                        " kept their slot");
        },
        [&] {
          return contrast("Recurring cross-tags that kept their slot.", "Seen",
                          concat(tally.stayed), "By chance, about",
                          concat(tally.trials / of_width.first));
        });
  }
}

}  // namespace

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

unsigned value_orders_of(std::span<const scheme::Point> points) {
  std::vector<scheme::Point> values(points.begin(), points.end());
  unsigned orders = 0;
  for (int end = 0; end < 2; ++end) {
    orders = orders << 2U | (std::is_sorted(values.begin(), values.end()) ? 1U : 0U) |
             (std::is_sorted(values.rbegin(), values.rend()) ? 2U : 0U);
    for (scheme::Point& value : values) std::ranges::reverse(value);
  }
  return orders;
}

Findings test_randomness(const View& view) {
  Findings findings;
  test_fields(view, findings);
  test_neighbours(view, findings);
  test_documents(view, findings);
  test_shuffle(view, findings);
  return findings;
}

Findings test_upload_order(const View& view) {
  if (view.param.profile != scheme::Profile::paper) return {};
  auto unused = positions_of_rows(view);
  std::uint64_t pairs = 0;
  std::uint64_t in_order = 0;
  for (const SeenSearch& search : view.searches) {
    for (std::size_t j = 1; j < search.rows.size(); ++j) {
      const auto earlier = unused.find(search.rows[j - 1].saddr);
      const auto later = unused.find(search.rows[j].saddr);
      if (earlier == unused.end() || later == unused.end() || earlier == later ||
          search.rows[j - 1].batch != search.rows[j].batch)
        continue;
      ++pairs;
      if (earlier->second < later->second) ++in_order;
      // Pairs that share no entry are independent.
      unused.erase(earlier);
      unused.erase(later);
    }
  }
  Findings findings;
  if (tail_bound(in_order, pairs, 0.5) >= kAlarmPerTest) return findings;
  note(
      findings, Kind::upload_order, Phase::update,
      [&] {
        return concat("a batch shows the order of L: ", in_order, " of ", pairs,
                      " pairs of rows were sent in their order");
      },
      [&] {
        return contrast("Pairs of rows whose entries were sent in their order.", "Seen",
                        concat(in_order), "By chance, about", concat(pairs / 2));
      });
  return findings;
}

}  // namespace espcks::audit
