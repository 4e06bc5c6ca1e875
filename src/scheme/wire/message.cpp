#include "scheme/wire/message.hpp"

#include "scheme/wire/codec.hpp"
#include "support/text.hpp"

namespace espcks::wire {
namespace {

constexpr auto kNames = std::to_array<std::string_view>(
    {"Hello",     "State",  "Ok",      "Refusal", "Setup",  "Begin",       "Entries",
     "Counts",    "Cells",  "Bits",    "Commit",  "Tokens", "Frequencies", "Rows",
     "Positions", "Probes", "Matches", "Pieces",  "Fetch",  "Switch"});
static_assert(kNames.size() == std::variant_size_v<Message>);

template <std::size_t... Type>
auto make_decoders(std::index_sequence<Type...> /*types*/) {
  return std::array{+[](ByteView fields) -> Message {
    return from_bytes<std::variant_alternative_t<Type, Message>>(fields);
  }...};
}

void require_fits(std::size_t size) {
  if (size > kMaxFrameBytes) {
    throw Error(concat("a frame of ", size, " bytes is past the limit of ", kMaxFrameBytes));
  }
}

}  // namespace

Bytes encode(const Message& message) {
  Writer writer;
  writer.put(kVersion);
  writer.put(static_cast<std::uint8_t>(message.index()));
  std::visit([&](const auto& fields) { writer.put(fields); }, message);
  Bytes frame = writer.finish();
  require_fits(frame.size());
  return frame;
}

Message decode(ByteView frame) {
  require_fits(frame.size());
  if (frame.size() < 2) throw Error("a frame is too short to hold its version and type");
  if (frame[0] != kVersion) {
    throw Error(concat("the peer speaks wire version ", frame[0], " and this program speaks ",
                       kVersion, "; upgrade the older one"));
  }
  static const auto decoders = make_decoders(std::make_index_sequence<kNames.size()>());
  if (frame[1] >= decoders.size()) throw Error(concat("unknown message type ", frame[1]));
  try {
    return decoders.at(frame[1])(frame.subspan(2));
  } catch (const Error& error) {
    throw Error(concat("malformed ", type_name(frame), " message: ", error.what()));
  }
}

std::string_view name_of(const Message& message) { return kNames.at(message.index()); }

std::string_view type_name(ByteView frame) {
  return frame.size() >= 2 && frame[1] < kNames.size() ? kNames.at(frame[1]) : "unknown";
}

}  // namespace espcks::wire
