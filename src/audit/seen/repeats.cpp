#include "audit/seen/repeats.hpp"

#include <sys/mman.h>

namespace espcks::audit {
namespace {

constexpr std::size_t kBlock = 16;

/// The first 12 bytes of a 16-byte block: too long to recur by chance, and short enough to show
/// one pad on two ids that are counters.
struct Sighting {
  std::uint64_t high = 0;
  std::uint32_t low = 0;
  std::uint32_t place = 0;

  [[nodiscard]] bool same_value(const Sighting& other) const {
    return high == other.high && low == other.low;
  }
  bool operator<(const Sighting& other) const {
    if (high != other.high) return high < other.high;
    return low != other.low ? low < other.low : place < other.place;
  }
};

/// In small pages, a random access costs more the larger the table is. A refusal costs only time.
void prefer_huge_pages(void* begin, std::size_t size) {
  constexpr std::size_t kHugePage = 2U << 20U;
  if (std::align(kHugePage, kHugePage, begin, size) != nullptr) {
    static_cast<void>(::madvise(begin, size, MADV_HUGEPAGE));
  }
}

/// Sifts out most values that occur once, so that few need sorting. It never loses a repeat.
class Sieve {
 public:
  explicit Sieve(std::size_t values) {
    const std::size_t size = values / 4 + 1;
    words_.reserve(size);
    prefer_huge_pages(words_.data(), size * sizeof(Word));
    words_.resize(size);
  }

  void fetch(std::uint64_t value) const { __builtin_prefetch(&words_[value % words_.size()]); }

  /// Whether this may be a repeat.
  bool add(std::uint64_t value) {
    Word& word = words_[value % words_.size()];
    const std::uint32_t mask = mask_of(value);
    const bool is_known = (word.once & mask) == mask;
    (is_known ? word.twice : word.once) |= mask;
    return is_known;
  }

  [[nodiscard]] bool may_recur(std::uint64_t value) const {
    return (words_[value % words_.size()].twice & mask_of(value)) == mask_of(value);
  }

 private:
  struct Word {
    std::uint32_t once = 0;
    std::uint32_t twice = 0;
  };

  static std::uint32_t mask_of(std::uint64_t value) {
    return 1U << (value >> 59U) | 1U << (value >> 54U & 31U) | 1U << (value >> 49U & 31U);
  }

  std::vector<Word> words_;
};

class RepeatFinder {
 public:
  RepeatFinder(const View& view, const Workers& workers)
      : view_(view), workers_(workers), blocks_(count_blocks()), sieve_(blocks_) {}

  Repeats find() {
    std::size_t suspects = 0;
    for_each_block([&](const Block& block) {
      if (sieve_.add(block.high)) ++suspects;
    });
    // Where most values recur, as under `paper`, they are sorted in up to 17 shares.
    const std::size_t shares = 1 + 2 * suspects / std::max<std::size_t>(blocks_ / 8, 1U << 22U);
    for (std::size_t share = 0; share < shares; ++share) add_repeats(share, shares);
    return std::move(repeats_);
  }

 private:
  struct Block {
    Place place;
    std::uint64_t high = 0;
    std::uint32_t low = 0;
  };

  [[nodiscard]] std::size_t count_blocks() const {
    std::size_t blocks = 0;
    for_each_field(view_, [&](const Place& /*place*/, ByteView values, std::size_t /*width*/) {
      blocks += values.size() / kBlock;
    });
    return blocks;
  }

  /// Each block waits in a ring while its word of the sieve is fetched.
  void for_each_block(const auto& visit) const {
    constexpr std::size_t kWait = 32;
    std::array<Block, kWait> ring;
    std::size_t done = 0;
    for_each_field(view_, [&](const Place& place, ByteView values, std::size_t /*width*/) {
      if (values.size() > kWait * kBlock) workers_.report("looking for repeats", done, blocks_);
      for (; values.size() >= kBlock; values = values.subspan(kBlock), ++done) {
        Block& block = ring[done % kWait];
        if (done >= kWait) visit(block);
        block = {place, from_big_endian<std::uint64_t>(values),
                 from_big_endian<std::uint32_t>(values.subspan(8))};
        sieve_.fetch(block.high);
      }
    });
    for (std::size_t i = done - std::min(done, kWait); i < done; ++i) visit(ring[i % kWait]);
  }

  void add_repeats(std::size_t share, std::size_t shares) {
    std::vector<Place> places;
    std::vector<Sighting> sightings;
    for_each_block([&](const Block& block) {
      if (!sieve_.may_recur(block.high) || (block.high >> 32U) % shares != share) return;
      if (places.empty() || places.back() != block.place) places.push_back(block.place);
      sightings.push_back({block.high, block.low, static_cast<std::uint32_t>(places.size() - 1)});
    });
    std::sort(sightings.begin(), sightings.end());

    // The runs of one value are counted by their first place, so the map is walked in order.
    const auto goes_on = [&](std::size_t i) {
      return i + 1 < sightings.size() && sightings[i].same_value(sightings[i + 1]);
    };
    std::vector<std::pair<std::uint32_t, std::size_t>> starts;
    for (std::size_t i = 0; i < sightings.size(); ++i) {
      if (goes_on(i) && (i == 0 || !goes_on(i - 1))) starts.emplace_back(sightings[i].place, i);
    }
    std::sort(starts.begin(), starts.end());
    std::vector<Place> run;
    for (const auto& [first, start] : starts) {
      run = {places[first]};
      for (std::size_t i = start; goes_on(i); ++i) run.push_back(places[sightings[i + 1].place]);
      ++repeats_[run];
    }
  }

  const View& view_;
  const Workers& workers_;
  std::size_t blocks_;
  Sieve sieve_;
  Repeats repeats_;
};

}  // namespace

Repeats repeats_in(const View& view, const Workers& workers) {
  return RepeatFinder(view, workers).find();
}

}  // namespace espcks::audit
