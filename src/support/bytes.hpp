#pragma once

#include <array>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace espcks {

using Bytes = std::vector<std::uint8_t>;
using ByteView = std::span<const std::uint8_t>;

/// N bytes in one role. `Role` keeps an address from being passed where a scalar is meant.
template <std::size_t N, class Role>
struct Fixed : std::array<std::uint8_t, N> {
  bool operator==(const Fixed&) const = default;

  /// Byte order. Random values differ early, where a loop is cheaper than a call to memcmp.
  std::strong_ordering operator<=>(const Fixed& other) const {
    for (std::size_t i = 0; i < N; ++i) {
      if ((*this)[i] != other[i]) return (*this)[i] <=> other[i];
    }
    return std::strong_ordering::equal;
  }
};

/// Hashes values that are already uniformly random.
struct LeadingBytesHash {
  template <std::size_t N, class Role>
  std::size_t operator()(const Fixed<N, Role>& value) const noexcept {
    static_assert(N >= sizeof(std::size_t));
    std::size_t hash = 0;
    std::memcpy(&hash, value.data(), sizeof hash);
    return hash;
  }
};

inline ByteView bytes_of(std::string_view text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

inline std::string_view text_of(ByteView bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

template <std::size_t N, class Role>
ByteView bytes_of(const std::vector<Fixed<N, Role>>& values) {
  static_assert(sizeof(Fixed<N, Role>) == N);
  return {reinterpret_cast<const std::uint8_t*>(values.data()), values.size() * N};
}

/// The first bytes of `bytes`, which must be long enough, in the role `Value`.
template <class Value>
Value leading(ByteView bytes) {
  Value value{};
  std::memcpy(value.data(), bytes.data(), value.size());
  return value;
}

template <class Integer>
std::array<std::uint8_t, sizeof(Integer)> big_endian(Integer value) {
  std::array<std::uint8_t, sizeof(Integer)> bytes{};
#pragma GCC unroll 8
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    bytes[i] = static_cast<std::uint8_t>(value >> (8 * (bytes.size() - 1 - i)));
  }
  return bytes;
}

template <class Integer>
Integer from_big_endian(ByteView bytes) {
  std::uint64_t value = 0;
#pragma GCC unroll 8
  for (std::size_t i = 0; i < sizeof(Integer); ++i) value = value << 8U | bytes[i];
  return static_cast<Integer>(value);
}

/// `value` XOR the leading bytes of `mask`.
template <std::size_t N, class Role>
Fixed<N, Role> masked(Fixed<N, Role> value, ByteView mask) {
  for (std::size_t i = 0; i < N; ++i) value[i] ^= mask[i];
  return value;
}

std::string to_hex(ByteView bytes);
Bytes from_hex(std::string_view hex);

}  // namespace espcks
