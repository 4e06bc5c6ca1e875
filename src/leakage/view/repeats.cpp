// A large view has hundreds of millions of values, and nearly all of them occur once. So a first
// pass marks in a Bloom filter those that may recur, and only they are then sorted and compared.
#include "leakage/view/canonical.hpp"

namespace espcks::audit {
namespace {

/// Values are compared in blocks of this many bytes, so that a repeat of a part shows too.
constexpr std::size_t kBlockBytes = 16;
/// A large filter does not fit in the cache. Fetching its words this far ahead of their use makes a
/// pass over it about four times as fast.
constexpr std::size_t kBytesAhead = 32 * kBlockBytes;

/// The first 12 bytes of a block. That is too long to recur by chance. It also leaves out the low
/// bytes, so two ids that are counters look equal if they were encrypted with one pad.
struct BlockValue {
  std::uint64_t high = 0;
  std::uint32_t low = 0;
};

/// A block's value and where it stands. There are many, so the fields are packed in 16 bytes.
struct Occurrence {
  std::uint64_t high = 0;
  std::uint32_t low = 0;
  std::uint32_t place = 0;  // an index into a list of places

  [[nodiscard]] bool has_value_of(const Occurrence& other) const {
    return high == other.high && low == other.low;
  }
  bool operator<(const Occurrence& other) const {
    if (high != other.high) return high < other.high;
    return low != other.low ? low < other.low : place < other.place;
  }
};

/// Two Bloom filters: of the values seen, and of those seen again. It never misses a repeat. The
/// values are random already, so they serve as their own hashes.
class RepeatFilter {
 public:
  explicit RepeatFilter(std::size_t values) : words_(values / 4 + 1) {}

  void prefetch(std::uint64_t value) const { __builtin_prefetch(&words_[value % words_.size()]); }

  /// Returns whether the value may have been added before.
  bool add(std::uint64_t value) {
    Word& word = words_[value % words_.size()];
    const std::uint32_t bits = bits_of(value);
    const bool may_be_known = (word.seen & bits) == bits;
    (may_be_known ? word.seen_again : word.seen) |= bits;
    return may_be_known;
  }

  [[nodiscard]] bool may_recur(std::uint64_t value) const {
    return (words_[value % words_.size()].seen_again & bits_of(value)) == bits_of(value);
  }

 private:
  /// All of a value's bits are in one word, so that it costs one access to memory.
  struct Word {
    std::uint32_t seen = 0;
    std::uint32_t seen_again = 0;
  };

  /// Three of a word's 32 bits, each chosen by five of the value's top bits.
  static std::uint32_t bits_of(std::uint64_t value) {
    return 1U << (value >> 59U) | 1U << (value >> 54U & 31U) | 1U << (value >> 49U & 31U);
  }

  std::vector<Word> words_;
};

class RepeatFinder {
 public:
  RepeatFinder(const View& view, const Workers& workers)
      : view_(view), workers_(workers), blocks_(count_blocks()), filter_(blocks_) {}

  Repeats find() {
    std::size_t possible_repeats = 0;
    for_each_block([&](const Place& /*place*/, BlockValue value) {
      if (filter_.add(value.high)) ++possible_repeats;
    });
    // Under `paper` most cells recur. Then the values are split into shares, which are sorted one
    // at a time, so that no more than about an eighth of them is in memory.
    const std::size_t most_in_a_share = std::max<std::size_t>(blocks_ / 8, 1U << 22U);
    const std::size_t shares = 1 + 2 * possible_repeats / most_in_a_share;
    for (std::size_t share = 0; share < shares; ++share) count_repeats(share, shares);
    return std::move(repeats_);
  }

 private:
  [[nodiscard]] std::size_t count_blocks() const {
    std::size_t blocks = 0;
    for_each_field(view_, [&](const Place& /*place*/, ByteView values, std::size_t /*width*/) {
      blocks += values.size() / kBlockBytes;
    });
    return blocks;
  }

  void for_each_block(const auto& visit) const {
    std::size_t done = 0;
    for_each_field(view_, [&](const Place& place, ByteView values, std::size_t /*width*/) {
      const bool is_long_list = values.size() > kBytesAhead;
      if (is_long_list) workers_.report("looking for repeats", done, blocks_);
      for (; values.size() >= kBlockBytes; values = values.subspan(kBlockBytes), ++done) {
        if (values.size() >= kBytesAhead + kBlockBytes)
          filter_.prefetch(from_big_endian<std::uint64_t>(values.subspan(kBytesAhead)));
        visit(place, BlockValue{from_big_endian<std::uint64_t>(values),
                                from_big_endian<std::uint32_t>(values.subspan(8))});
      }
    });
  }

  void count_repeats(std::size_t share, std::size_t shares) {
    std::vector<Place> places;
    std::vector<Occurrence> occurrences;
    for_each_block([&](const Place& place, BlockValue value) {
      if (!filter_.may_recur(value.high) || (value.high >> 32U) % shares != share) return;
      if (places.empty() || places.back() != place) places.push_back(place);
      occurrences.push_back({value.high, value.low, static_cast<std::uint32_t>(places.size() - 1)});
    });
    std::sort(occurrences.begin(), occurrences.end());

    std::vector<Place> places_of_value;
    for (std::size_t i = 0; i < occurrences.size(); ++i) {
      places_of_value.push_back(places[occurrences[i].place]);
      const bool has_more =
          i + 1 < occurrences.size() && occurrences[i + 1].has_value_of(occurrences[i]);
      if (has_more) continue;
      if (places_of_value.size() > 1) ++repeats_[places_of_value];
      places_of_value.clear();
    }
  }

  const View& view_;
  const Workers& workers_;
  std::size_t blocks_;
  RepeatFilter filter_;
  Repeats repeats_;
};

}  // namespace

Repeats repeats_in(const View& view, const Workers& workers) {
  return RepeatFinder(view, workers).find();
}

}  // namespace espcks::audit
