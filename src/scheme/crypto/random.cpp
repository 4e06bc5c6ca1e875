#include "scheme/crypto/random.hpp"

#include <botan/system_rng.h>

namespace espcks::crypto {
namespace {

class SystemRandom final : public Random {
 public:
  void fill(std::span<std::uint8_t> bytes) override {
    if (!bytes.empty()) Botan::system_rng().randomize(bytes.data(), bytes.size());
  }
};

}  // namespace

Random& system_random() {
  static SystemRandom random;
  return random;
}

}  // namespace espcks::crypto
