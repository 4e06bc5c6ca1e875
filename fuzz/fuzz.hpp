#pragma once

#include <cstdio>
#include <cstdlib>

#include "espcks/error.hpp"
#include "scheme/crypto/seeded_random.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size);

namespace espcks::fuzz {

inline void require(bool holds, const char* property) {
  if (holds) return;
  static_cast<void>(std::fprintf(stderr, "violated: %s\n", property));
  std::abort();
}

/// Whether `parse` accepts. Rejecting means throwing `Error`; any other exception is a crash.
bool accepts(const auto& parse) {
  try {
    parse();
    return true;
  } catch (const Error&) {
    return false;
  }
}

/// Reads choices from the front of an input, and zeros once it is used up. Unlike LLVM's
/// FuzzedDataProvider it builds with GCC, so that either compiler can replay the corpora.
class Choices {
 public:
  explicit Choices(ByteView input) : rest_(input) {}

  [[nodiscard]] bool any_left() const { return !rest_.empty(); }

  ByteView bytes(std::size_t size) {
    const ByteView taken = rest_.first(std::min(size, rest_.size()));
    rest_ = rest_.subspan(taken.size());
    return taken;
  }

  std::size_t byte() { return any_left() ? bytes(1)[0] : 0; }

 private:
  ByteView rest_;
};

/// Takes each choice from the input, and keys and other values from a fixed seed.
class GuidedRandom final : public crypto::Random {
 public:
  explicit GuidedRandom(ByteView input) : choices_(input) {}

  [[nodiscard]] bool any_left() const { return choices_.any_left(); }
  void fill(std::span<std::uint8_t> bytes) override { values_.fill(bytes); }
  std::uint64_t below(std::uint64_t bound) override {
    std::uint64_t number = 0;
    for (std::uint64_t rest = bound - 1; rest > 0; rest >>= 8U)
      number = number << 8U | choices_.byte();
    return number % bound;
  }

 private:
  Choices choices_;
  crypto::SeededRandom values_{1};
};

}  // namespace espcks::fuzz
