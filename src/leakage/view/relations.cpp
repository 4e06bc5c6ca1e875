#include "leakage/view/relations.hpp"

#include <numeric>
#include <set>

#include "leakage/view/fields.hpp"
#include "scheme/crypto/seeded_random.hpp"

namespace espcks::audit {
namespace {

/// With this many more items than bits, independent bits lack full rank once in 2^64.
constexpr std::size_t kSpareItems = 65;
constexpr std::size_t kRunBytes = 8;
constexpr std::size_t kMostBatchesAlone = 8;
constexpr std::size_t kMostFromSearches = 20'000;

/// One kind of item, as its fields' bytes one after another.
struct Layout {
  struct Field {
    std::string_view name;
    std::size_t bytes = 0;
  };

  std::string_view items;
  Phase phase = Phase::update;
  std::vector<Field> fields;

  [[nodiscard]] std::size_t bytes() const {
    std::size_t sum = 0;
    for (const Field& field : fields) sum += field.bytes;
    return sum;
  }
  [[nodiscard]] std::size_t items_needed() const { return 8 * bytes() + kSpareItems; }
  [[nodiscard]] std::string describe_byte(std::size_t offset) const {
    auto field = fields.begin();
    for (; offset >= field->bytes; ++field) offset -= field->bytes;
    return concat("byte ", offset, " of ", field->name);
  }
};

Bytes joined(std::initializer_list<ByteView> fields) {
  Bytes item;
  for (const ByteView field : fields) item.insert(item.end(), field.begin(), field.end());
  return item;
}

/// Where two runs of bytes start whose XOR is the same in two of the items. This needs only two
/// items, and it also finds a relation that gives each document a value of its own.
std::optional<std::pair<std::size_t, std::size_t>> runs_with_repeated_xor(
    std::span<const Bytes> items, std::size_t bytes) {
  std::vector<std::vector<std::uint64_t>> runs_at(bytes - kRunBytes + 1);
  for (std::size_t start = 0; start < runs_at.size(); ++start) {
    for (const ByteView item : items)
      runs_at[start].push_back(from_big_endian<std::uint64_t>(item.subspan(start)));
  }
  std::vector<std::uint64_t> sums(items.size());
  // Any 15 bytes hold a run that starts at a multiple of 8.
  for (std::size_t first = 0; first < runs_at.size(); first += kRunBytes) {
    for (std::size_t second = first + kRunBytes; second < runs_at.size(); ++second) {
      std::ranges::transform(runs_at[first], runs_at[second], sums.begin(), std::bit_xor<>());
      std::sort(sums.begin(), sums.end());
      if (std::adjacent_find(sums.begin(), sums.end()) != sums.end())
        return std::pair(first, second);
    }
  }
  return std::nullopt;
}

class RelationTester {
 public:
  using ItemAt = std::function<Bytes(std::size_t)>;

  explicit RelationTester(RandomnessTests& tests) : tests_(tests) {}

  void test_list(const Layout& layout, std::size_t count, const ItemAt& item_at) {
    if (count < layout.items_needed()) {
      tests_.too_small.push_back(
          concat("the rank of ", layout.items, " (", count, " of ", layout.items_needed(), ")"));
    }
    test_sample(layout, count, item_at);
  }

  /// A relation may hold in only some batches, such as those that delete. So the first few that
  /// have enough items are also tested alone.
  void test_batches(const Layout& layout, const std::vector<std::size_t>& counts,
                    const std::function<Bytes(std::size_t batch, std::size_t item)>& item_at) {
    std::vector<std::size_t> starts{0};
    std::partial_sum(counts.begin(), counts.end(), std::back_inserter(starts));
    test_list(layout, starts.back(), [&](std::size_t i) {
      const auto batch =
          static_cast<std::size_t>(std::ranges::upper_bound(starts, i) - starts.begin() - 1);
      return item_at(batch, i - starts[batch]);
    });
    for (std::size_t batch = 0, tested = 0; batch < counts.size(); ++batch) {
      if (counts[batch] >= layout.items_needed() && ++tested <= kMostBatchesAlone)
        test_sample(layout, counts[batch], std::bind_front(item_at, batch));
    }
  }

 private:
  /// The items are drawn at random, since neighbours in a sorted list share their first bits.
  void test_sample(const Layout& layout, std::size_t count, const ItemAt& item_at) {
    std::set<std::size_t> chosen;
    while (chosen.size() < std::min(count, layout.items_needed()))
      chosen.insert(random_.below(count));
    std::vector<Bytes> items;
    std::ranges::transform(chosen, std::back_inserter(items), item_at);

    const auto flag = [&](const std::string& text) {
      note(tests_.findings, FindingKind::not_random, layout.phase, [&] { return text; });
    };
    if (const auto runs = runs_with_repeated_xor(items, layout.bytes())) {
      return flag(concat("two ", layout.items, " have the same XOR of the ", kRunBytes,
                         " bytes from ", layout.describe_byte(runs->first), " with those from ",
                         layout.describe_byte(runs->second)));
    }
    if (items.size() < layout.items_needed()) return;
    if (const std::size_t rank = rank_of(items); rank < 8 * layout.bytes()) {
      flag(concat("only ", rank, " of the ", 8 * layout.bytes(), " bits of ", layout.items, " (",
                  listed(layout.fields, [](const auto& field) { return field.name; }),
                  ") are independent"));
    }
  }

  RandomnessTests& tests_;
  crypto::SeededRandom random_{0, "relations"};
};

void test_updates(const View& view, RelationTester& tester) {
  std::vector<std::size_t> entries;
  std::vector<std::size_t> counters;
  for (const SeenUpdate& update : view.updates) {
    entries.push_back(update.entries.size());
    counters.push_back(update.ecnts.size());
  }
  // A scalar's last byte is not uniform.
  tester.test_batches({"entries", Phase::update, {{"addr", 32}, {"val", 17}, {"alpha", 31}}},
                      entries, [&](std::size_t batch, std::size_t i) {
                        const scheme::Entry entry = view.updates[batch].entries[i];
                        return joined({entry.addr, entry.val, ByteView(entry.alpha).first(31)});
                      });
  tester.test_batches(
      {"counters", Phase::update, {{"ecnt", 64}}}, counters,
      [&](std::size_t batch, std::size_t i) { return joined({view.updates[batch].ecnts[i]}); });
  // Under `paper` the filters share cells, so only one is taken.
  const SpooledList<scheme::Cell>& cells = view.updates.back().cells;
  tester.test_list({"pairs of cells", Phase::update, {{"a cell", 16}, {"the next", 16}}},
                   cells.size() / 2,
                   [&](std::size_t i) { return joined({cells[2 * i], cells[2 * i + 1]}); });
}

/// The items must be independent, so none is taken that has a value which the scheme repeats.
void test_searches(const View& view, RelationTester& tester) {
  std::set<Bytes> seen;
  const auto is_new = [&](ByteView value) { return seen.emplace(joined({value})).second; };
  std::vector<Bytes> found;
  std::vector<Bytes> matching;
  std::vector<Bytes> failing;
  for (const SeenSearch& search : view.searches) {
    for (const scheme::Frequency& counter : search.found) {
      if (found.size() < kMostFromSearches && is_new(counter.ftoken))
        found.push_back(joined({counter.ftoken, masked_count_of(counter)}));
    }
    for (const SeenRow& row : search.rows) {
      std::vector<Bytes>& rows = row.matches ? matching : failing;
      // With no x-term, d0 is K_0 itself.
      if (rows.size() == kMostFromSearches || !row.probe || row.xtags.empty()) continue;
      if (is_new(row.saddr) && std::ranges::all_of(row.xtags, is_new))
        rows.push_back(joined({row.saddr, row.val, row.probe->d0, row.probe->d1, row.opened}));
    }
  }
  const auto test = [&](const Layout& layout, const std::vector<Bytes>& items) {
    tester.test_list(layout, items.size(), [&](std::size_t i) { return items[i]; });
  };
  const std::vector<Layout::Field> of_row{
      {"saddr", 32}, {"val", 17}, {"d0", 16}, {"d1", 16}, {"K_0'", 16}};
  test({"found counters", Phase::search, {{"ftoken", 64}, {"ecnt - ftoken", 32}}}, found);
  test({"matching rows", Phase::search, of_row}, matching);
  test({"failing rows", Phase::search, of_row}, failing);
}

}  // namespace

std::size_t rank_of(std::span<const Bytes> items) {
  using Vector = std::bitset<1024>;
  std::map<std::size_t, Vector> basis;  // by the lowest bit of each
  for (const Bytes& item : items) {
    const std::size_t bits = 8 * item.size();
    Vector rest;
    for (std::size_t bit = 0; bit < bits; ++bit)
      rest.set(bit, ((item[bit / 8] ^ items[0][bit / 8]) >> (bit % 8) & 1) != 0);
    // Gaussian elimination: what the basis cannot cancel joins it.
    for (std::size_t bit = 0; bit < bits; ++bit) {
      if (rest[bit]) rest ^= basis.try_emplace(bit, rest).first->second;
    }
    if (basis.size() == bits) break;
  }
  return basis.size();
}

void test_relations(const View& view, RandomnessTests& tests) {
  RelationTester tester(tests);
  test_updates(view, tester);
  test_searches(view, tester);
}

}  // namespace espcks::audit
