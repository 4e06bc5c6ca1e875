#pragma once

#include <memory>

#include "scheme/crypto/random.hpp"

namespace Botan {
class StreamCipher;
}

namespace espcks::crypto {

/// A ChaCha20 key stream that can be replayed. For tests, vectors and audits, never for a vault.
class SeededRandom final : public Random {
 public:
  /// Each `purpose` gets an independent stream from one seed.
  explicit SeededRandom(std::uint64_t seed, std::string_view purpose = {});
  ~SeededRandom() override;

  void fill(std::span<std::uint8_t> bytes) override;

 private:
  std::unique_ptr<Botan::StreamCipher> stream_;
};

}  // namespace espcks::crypto
