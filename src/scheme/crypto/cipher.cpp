#include "scheme/crypto/cipher.hpp"

#include <botan/aead.h>
#include <botan/block_cipher.h>
#include <botan/exceptn.h>
#include <botan/version.h>

#include <algorithm>

#include "scheme/crypto/secret.hpp"

namespace espcks::crypto {
namespace {

#if BOTAN_VERSION_MAJOR >= 3
constexpr auto kEncryption = Botan::Cipher_Dir::Encryption;
constexpr auto kDecryption = Botan::Cipher_Dir::Decryption;
#else
constexpr auto kEncryption = Botan::ENCRYPTION;
constexpr auto kDecryption = Botan::DECRYPTION;
#endif

const Aes& keyed_with(const Block& key) {
  Secret<struct PaddedKeyRole> padded;
  thread_local Aes aes(padded.expose());
  std::ranges::copy(key, padded.expose().begin());
  aes.rekey(padded.expose());
  return aes;
}

std::uint8_t* first_byte(std::span<Block> blocks) {
  return reinterpret_cast<std::uint8_t*>(blocks.data());
}

Botan::secure_vector<std::uint8_t> run(Botan::AEAD_Mode& mode, ByteView nonce, ByteView context,
                                       ByteView input) {
  Botan::secure_vector<std::uint8_t> buffer(input.begin(), input.end());
  mode.reset();
  mode.set_associated_data(context.data(), context.size());
  mode.start(nonce.data(), nonce.size());
  mode.finish(buffer);
  return buffer;
}

}  // namespace

Aes::Aes(std::span<const std::uint8_t, 32> key)
    : cipher_(Botan::BlockCipher::create_or_throw("AES-256")) {
  rekey(key);
}

Aes::~Aes() = default;

void Aes::rekey(std::span<const std::uint8_t, 32> key) { cipher_->set_key(key.data(), key.size()); }

void Aes::encrypt(std::span<Block> blocks) const {
  cipher_->encrypt_n(first_byte(blocks), first_byte(blocks), blocks.size());
}

void Aes::decrypt(std::span<Block> blocks) const {
  cipher_->decrypt_n(first_byte(blocks), first_byte(blocks), blocks.size());
}

Block sym_enc(const Block& key, Block plaintext) {
  keyed_with(key).encrypt({&plaintext, 1});
  return plaintext;
}

Block sym_dec(const Block& key, Block ciphertext) {
  keyed_with(key).decrypt({&ciphertext, 1});
  return ciphertext;
}

// Botan picks the XChaCha20 construction from the length of the nonce.
Aead::Aead(std::span<const std::uint8_t, 32> key)
    : encryption_(Botan::AEAD_Mode::create_or_throw("ChaCha20Poly1305", kEncryption)),
      decryption_(Botan::AEAD_Mode::create_or_throw("ChaCha20Poly1305", kDecryption)) {
  encryption_->set_key(key.data(), key.size());
  decryption_->set_key(key.data(), key.size());
}

Aead::~Aead() = default;

Bytes Aead::seal(const Nonce& nonce, ByteView context, ByteView plaintext) {
  const auto ciphertext = run(*encryption_, nonce, context, plaintext);
  Bytes sealed(nonce.size() + ciphertext.size());
  std::ranges::copy(ciphertext, std::ranges::copy(nonce, sealed.begin()).out);
  return sealed;
}

std::optional<Bytes> Aead::open(ByteView context, ByteView sealed) {
  if (sealed.size() < sizeof(Nonce) + decryption_->tag_size()) return std::nullopt;
  try {
    const auto plaintext =
        run(*decryption_, sealed.first(sizeof(Nonce)), context, sealed.subspan(sizeof(Nonce)));
    return Bytes(plaintext.begin(), plaintext.end());
  } catch (const Botan::Invalid_Authentication_Tag&) {
    return std::nullopt;
  }
}

}  // namespace espcks::crypto
