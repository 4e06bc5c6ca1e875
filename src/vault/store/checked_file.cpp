#include "vault/store/checked_file.hpp"

#include "scheme/crypto/hash.hpp"

namespace espcks::store {
namespace {

constexpr std::uint8_t kVersion = 1;
constexpr const char* kCorrupt = "it is truncated or corrupt; restore it from a backup";

}  // namespace

Bytes wrap(std::string_view magic, ByteView fields) {
  Bytes file(magic.size() + 1 + fields.size() + sizeof(crypto::Digest));
  auto next = std::ranges::copy(bytes_of(magic), file.begin()).out;
  *next++ = kVersion;
  next = std::ranges::copy(fields, next).out;
  std::ranges::copy(crypto::sha256({file.begin(), next}), next);
  return file;
}

ByteView unwrap(std::string_view magic, ByteView file) {
  if (file.size() <= magic.size() + sizeof(crypto::Digest) || !text_of(file).starts_with(magic)) {
    throw Error(kCorrupt);
  }
  const std::uint8_t version = file[magic.size()];
  if (version > kVersion) {
    throw Error(concat("it has format version ", version, ", newer than the ", kVersion,
                       " that this program reads; upgrade espcks"));
  }
  const ByteView covered = file.first(file.size() - sizeof(crypto::Digest));
  if (version != kVersion ||
      !std::ranges::equal(crypto::sha256(covered), file.subspan(covered.size()))) {
    throw Error(kCorrupt);
  }
  return covered.subspan(magic.size() + 1);
}

}  // namespace espcks::store
