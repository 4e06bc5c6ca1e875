// Every message's decoder, against the manual's grammar. The type byte chooses one.
#include "fuzz/fuzz.hpp"
#include "fuzz/models/grammar.hpp"
#include "scheme/wire/message.hpp"

using namespace espcks;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const ByteView frame(data, size);
  const std::string_view name = fuzz::grammar::name_if_valid(frame);
  wire::Message message;
  const bool is_accepted = fuzz::accepts([&] { message = wire::decode(frame); });
  fuzz::require(is_accepted == !name.empty(), "the decoder accepts just what the grammar allows");
  if (!is_accepted) return 0;
  fuzz::require(wire::name_of(message) == name, "a type has the manual's name");
  fuzz::require(std::ranges::equal(wire::encode(message), frame), "a message has one encoding");
  return 0;
}
