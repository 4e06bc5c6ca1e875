#include "support/bytes.hpp"

#include <botan/exceptn.h>
#include <botan/hex.h>

#include "espcks/error.hpp"

namespace espcks {

std::string to_hex(ByteView bytes) {
  return Botan::hex_encode(bytes.data(), bytes.size(), /*uppercase=*/false);
}

Bytes from_hex(std::string_view hex) {
  try {
    return Botan::hex_decode(hex.data(), hex.size(), /*ignore_ws=*/false);
  } catch (const Botan::Exception&) {
    throw Error("not a whole number of hexadecimal bytes");
  }
}

}  // namespace espcks
