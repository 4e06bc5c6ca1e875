#pragma once

#include <algorithm>
#include <memory>

#include "scheme/crypto/secret.hpp"
#include "support/bytes.hpp"

namespace Botan {
class MessageAuthenticationCode;
}

namespace espcks::crypto {

using Digest = Fixed<32, struct DigestRole>;
using WideDigest = Fixed<64, struct WideDigestRole>;

/// [E7] The paper's a‖b‖c, made injective: each item follows its 16-bit length. The first item
/// is a label that names the use.
class Tuple {
 public:
  template <class... Items>
  explicit Tuple(std::string_view label, const Items&... items) {
    append(label);
    (append(items), ...);
  }

  [[nodiscard]] ByteView bytes() const {
    return spilled_.empty() ? ByteView(short_).first(size_) : ByteView(spilled_);
  }

 private:
  void append(ByteView item) {
    if (size_ + 2 + item.size() > short_.size()) return append_long(item);
    short_[size_ + 1] = static_cast<std::uint8_t>(item.size());
    std::copy(item.begin(), item.end(), short_.data() + size_ + 2);
    size_ += 2 + item.size();
  }
  void append(std::string_view item) { append(bytes_of(item)); }
  void append(std::uint64_t item) { append(big_endian(item)); }
  void append_long(ByteView item);

  // Nearly every tuple is short, and an allocation would cost a fifth of the PRF call.
  std::array<std::uint8_t, 64> short_{};
  std::size_t size_ = 0;
  Bytes spilled_;
};

Digest sha256(ByteView bytes);

/// HMAC-SHA-256 under one key. Each thread needs its own.
class Prf {
 public:
  explicit Prf(ByteView key);
  template <class Role>
  explicit Prf(const Secret<Role>& key) : Prf(key.expose()) {}
  ~Prf();

  Digest operator()(ByteView input);
  Digest operator()(const Tuple& input) { return (*this)(input.bytes()); }

  /// 512 bits: the outputs on input‖0x00 and on input‖0x01.
  WideDigest wide(const Tuple& input);

  template <class Key>
  Key derive(const Tuple& input) {
    Key key;
    write(input.bytes(), key.expose());
    return key;
  }

 private:
  void write(ByteView input, std::span<std::uint8_t, 32> output);

  std::unique_ptr<Botan::MessageAuthenticationCode> mac_;
};

}  // namespace espcks::crypto
