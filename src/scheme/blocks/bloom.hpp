#pragma once

#include "scheme/blocks/messages.hpp"

namespace espcks::scheme {

/// The paper's k, for a false-positive rate of 10^-6.
inline constexpr std::size_t kHashes = 20;

/// m = 1.44 k N, for N of at least 64, because smaller filters miss the rate.
Position filter_size(std::uint32_t triples);

/// [R1] Which filter holds the cross-tags of a batch: its own, or the only one.
std::uint32_t filter_of(const Parameters& param, std::uint32_t batch);

/// H_1(xtag) to H_k(xtag), in a filter of m bits.
using Hinds = std::array<Position, kHashes>;
Hinds hash_positions(const Point& xtag, Position m);

class BloomFilter {
 public:
  BloomFilter() = default;
  explicit BloomFilter(Position m) : m_(m), bits_((std::size_t{m} + 7) / 8) {}

  void set(Position l) { bits_[l / 8] |= static_cast<std::uint8_t>(1U << (l % 8)); }  // [A2.20]
  void set(const Hinds& hinds);
  [[nodiscard]] bool contains(const Point& xtag) const;

  [[nodiscard]] Position size() const { return m_; }
  [[nodiscard]] std::uint8_t operator[](Position l) const {
    return static_cast<std::uint8_t>(bits_[l / 8] >> (l % 8)) & 1U;
  }
  [[nodiscard]] std::span<std::uint8_t> bytes() { return bits_; }

  static auto fields(auto& filter) { return std::tie(filter.m_, filter.bits_); }

 private:
  Position m_ = 0;
  Bytes bits_;
};

}  // namespace espcks::scheme
