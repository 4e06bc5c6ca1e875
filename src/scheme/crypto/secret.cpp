#include "scheme/crypto/secret.hpp"

#include <sodium.h>

namespace espcks::crypto {

void wipe(std::span<std::uint8_t> bytes) {
  if (!bytes.empty()) sodium_memzero(bytes.data(), bytes.size());
}

}  // namespace espcks::crypto
