#include "scheme/crypto/hash.hpp"

#include <botan/hash.h>
#include <botan/mac.h>

#include <algorithm>
#include <limits>

#include "espcks/error.hpp"

namespace espcks::crypto {

void Tuple::append_long(ByteView item) {
  if (item.size() > std::numeric_limits<std::uint16_t>::max()) {
    throw Error("a keyword is longer than the limit of 65535 bytes");
  }
  if (spilled_.empty()) spilled_.assign(short_.data(), short_.data() + size_);
  const auto length = big_endian(static_cast<std::uint16_t>(item.size()));
  spilled_.insert(spilled_.end(), length.begin(), length.end());
  spilled_.insert(spilled_.end(), item.begin(), item.end());
  size_ = spilled_.size();
}

Digest sha256(ByteView bytes) {
  thread_local const auto hash = Botan::HashFunction::create_or_throw("SHA-256");
  Digest digest{};
  hash->update(bytes.data(), bytes.size());
  hash->final(digest.data());
  return digest;
}

Prf::Prf(ByteView key) : mac_(Botan::MessageAuthenticationCode::create_or_throw("HMAC(SHA-256)")) {
  mac_->set_key(key.data(), key.size());
}

Prf::~Prf() = default;

void Prf::write(ByteView input, std::span<std::uint8_t, 32> output) {
  mac_->update(input.data(), input.size());
  mac_->final(output.data());
}

Digest Prf::operator()(ByteView input) {
  Digest digest{};
  write(input, digest);
  return digest;
}

WideDigest Prf::wide(const Tuple& input) {
  WideDigest digest{};
  for (std::uint8_t half = 0; half < 2; ++half) {
    mac_->update(input.bytes().data(), input.bytes().size());
    mac_->update(half);
    mac_->final(digest.data() + std::size_t{32} * half);
  }
  return digest;
}

}  // namespace espcks::crypto
