#pragma once

#include "scheme/crypto/random.hpp"
#include "support/bytes.hpp"

#ifdef ESPCKS_CONSTANT_TIME_CHECK
#include <valgrind/memcheck.h>
#endif

namespace espcks::crypto {

void wipe(std::span<std::uint8_t> bytes);

/// A 256-bit key in one role. It wipes itself, and has no comparison and no way to be printed.
template <class Role>
class Secret {
 public:
  static constexpr std::size_t kSize = 32;

  Secret() = default;
  explicit Secret(Random& random) { random.fill(bytes_); }
  Secret(const Secret&) = default;
  Secret& operator=(const Secret&) = default;
  ~Secret() { wipe(bytes_); }

  [[nodiscard]] std::span<const std::uint8_t, kSize> expose() const { return bytes_; }
  [[nodiscard]] std::span<std::uint8_t, kSize> expose() { return bytes_; }

 private:
  std::array<std::uint8_t, kSize> bytes_{};
};

/// Tells the constant-time check that code may branch on `value`, although it comes from a key.
/// Every call has its reason beside it.
template <class Value>
Value declassified(Value value) {
#ifdef ESPCKS_CONSTANT_TIME_CHECK
  VALGRIND_MAKE_MEM_DEFINED(&value, sizeof value);
#endif
  return value;
}

}  // namespace espcks::crypto
