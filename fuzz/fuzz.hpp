#pragma once

#include <cstdio>
#include <cstdlib>

#include "espcks/error.hpp"
#include "scheme/base/bytes.hpp"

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

  /// Leaves a frame alone, or patches it, cuts it, or puts another in its place.
  void disturb(Bytes& frame) {
    const std::size_t how = byte() % 4;
    if (how == 0) return;
    const std::size_t high = byte();
    const std::size_t offset = (high << 8U | byte()) % (frame.size() + 1);
    const ByteView patch = bytes(byte());
    if (how == 1) frame.resize(std::max(frame.size(), offset + patch.size()));
    if (how == 2) frame.resize(offset + patch.size());
    if (how == 3) frame.resize(patch.size());
    std::copy(patch.begin(), patch.end(), frame.data() + (how == 3 ? 0 : offset));
  }

 private:
  ByteView rest_;
};

}  // namespace espcks::fuzz
