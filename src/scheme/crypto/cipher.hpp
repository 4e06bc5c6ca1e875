#pragma once

#include <memory>
#include <optional>

#include "support/bytes.hpp"

namespace Botan {
class AEAD_Mode;
class BlockCipher;
}  // namespace Botan

namespace espcks::crypto {

using Block = Fixed<16, struct BlockRole>;

/// AES-256 on single blocks.
class Aes {
 public:
  explicit Aes(std::span<const std::uint8_t, 32> key);
  ~Aes();

  void rekey(std::span<const std::uint8_t, 32> key);
  /// Encrypts each block in place. One call on many blocks keeps the AES units busy.
  void encrypt(std::span<Block> blocks) const;
  void decrypt(std::span<Block> blocks) const;

 private:
  std::unique_ptr<Botan::BlockCipher> cipher_;
};

/// The paper's Sym.Enc and Sym.Dec: one AES-256 block under the key `key`‖0^128.
Block sym_enc(const Block& key, Block plaintext);
Block sym_dec(const Block& key, Block ciphertext);

/// XChaCha20-Poly1305, whose nonce is long enough to draw at random.
class Aead {
 public:
  using Nonce = Fixed<24, struct AeadNonceRole>;

  explicit Aead(std::span<const std::uint8_t, 32> key);
  ~Aead();

  /// nonce‖ciphertext‖tag.
  Bytes seal(const Nonce& nonce, ByteView context, ByteView plaintext);
  /// Nothing if `sealed` was changed, or was made under another key or context.
  std::optional<Bytes> open(ByteView context, ByteView sealed);

 private:
  std::unique_ptr<Botan::AEAD_Mode> encryption_;
  std::unique_ptr<Botan::AEAD_Mode> decryption_;
};

}  // namespace espcks::crypto
