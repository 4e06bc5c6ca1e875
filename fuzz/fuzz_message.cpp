// Every message's decoder: the type byte chooses one.
#include <algorithm>

#include "fuzz/fuzz.hpp"
#include "scheme/wire/message.hpp"

using namespace espcks;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const ByteView frame(data, size);
  wire::Message message;
  if (!fuzz::accepts([&] { message = wire::decode(frame); })) return 0;
  fuzz::require(std::ranges::equal(wire::encode(message), frame), "a message has one encoding");
  fuzz::require(wire::type_name(frame) != "unknown", "an accepted message has a name");
  return 0;
}
