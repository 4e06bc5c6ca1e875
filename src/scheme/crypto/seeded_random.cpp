#include "scheme/crypto/seeded_random.hpp"

#include <botan/stream_cipher.h>

#include <algorithm>

#include "scheme/crypto/hash.hpp"

namespace espcks::crypto {

SeededRandom::SeededRandom(std::uint64_t seed, std::string_view purpose)
    : stream_(Botan::StreamCipher::create_or_throw("ChaCha(20)")) {
  const Digest key = sha256(Tuple("seed", seed, purpose).bytes());
  const std::array<std::uint8_t, 8> nonce{};
  stream_->set_key(key.data(), key.size());
  stream_->set_iv(nonce.data(), nonce.size());
}

SeededRandom::~SeededRandom() = default;

void SeededRandom::fill(std::span<std::uint8_t> bytes) {
  if (bytes.empty()) return;
  std::ranges::fill(bytes, 0);
  stream_->cipher1(bytes.data(), bytes.size());
}

}  // namespace espcks::crypto
