#pragma once

#include <utility>

#include "support/bytes.hpp"

namespace espcks::crypto {

class Random {
 public:
  virtual ~Random() = default;
  virtual void fill(std::span<std::uint8_t> bytes) = 0;

  template <class Value>
  Value draw() {
    Value value{};
    fill(value);
    return value;
  }

  template <class Value>
  std::vector<Value> draw_many(std::size_t count) {
    std::vector<Value> values(count);
    fill({reinterpret_cast<std::uint8_t*>(values.data()), count * sizeof(Value)});
    return values;
  }

  /// Uniform in [0, bound), with a bias below bound / 2^64.
  virtual std::uint64_t below(std::uint64_t bound) {
    return from_big_endian<std::uint64_t>(draw<std::array<std::uint8_t, 8>>()) % bound;
  }

  template <class List>
  auto pick(const List& list) {
    return list[below(list.size())];
  }

  /// Fisher-Yates. std::shuffle would not give the same vectors on every standard library.
  template <class List>
  void shuffle(List& list) {
    for (std::size_t size = list.size(); size > 1; --size) {
      std::swap(list[size - 1], list[below(size)]);
    }
  }
};

/// The operating system's generator. Safe to share between threads.
Random& system_random();

}  // namespace espcks::crypto
