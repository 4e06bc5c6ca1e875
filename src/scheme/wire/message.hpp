#pragma once

#include <algorithm>
#include <variant>

#include "scheme/blocks/messages.hpp"

/// Every message between a client and the server. spec/wire.md says what each one does.
namespace espcks::wire {

inline constexpr std::uint8_t kVersion = 1;

inline constexpr std::size_t kMaxFrameBytes = 1U << 20U;
inline constexpr std::size_t kMaxTerms = 64;
inline constexpr std::uint32_t kMaxTriples = 1U << 24U;  // in a batch, and as a capacity
inline constexpr std::size_t kMaxPieceBytes = 1U << 18U;

inline constexpr std::size_t kPiecesPerFrame = 2048;

constexpr std::size_t rows_per_frame(std::size_t x_terms) {
  return 4096 / std::max<std::size_t>(x_terms, 1);
}

/// Calls `send(begin, end)` for each frame of a list of `size` items.
void for_each_frame(std::size_t size, std::size_t per_frame, const auto& send) {
  for (std::size_t begin = 0; begin < size; begin += per_frame) {
    send(begin, std::min(size, begin + per_frame));
  }
}

template <class Item>
std::vector<Item> slice(const std::vector<Item>& list, std::size_t begin, std::size_t end) {
  return {list.data() + begin, list.data() + end};
}

/// Calls `send` with each frame of a list of `size` items. `items_in(begin, end)` makes the items
/// of one frame, so a long list need not be in memory at once. Every frame but the last is full,
/// so that the framing shows nothing but the list's length.
template <class Frame>
void send_list(std::size_t size, const auto& items_in, const auto& send) {
  for_each_frame(size, Frame::kPerFrame,
                 [&](std::size_t begin, std::size_t end) { send(Frame{items_in(begin, end)}); });
}

template <class Frame, class Item>
void send_list(const std::vector<Item>& list, const auto& send) {
  const auto items_in = [&](std::size_t begin, std::size_t end) { return slice(list, begin, end); };
  send_list<Frame>(list.size(), items_in, send);
}

struct Hello {
  scheme::VaultId vault{};

  static auto fields(auto& m) { return std::tie(m.vault); }
};

struct State {
  scheme::Parameters param;
  bool in_service = false;  // false while a rebuild fills this index
  std::uint32_t batch = 0;
  std::uint64_t entries = 0;
  std::uint32_t keywords = 0;
  scheme::Nonce r{};
  bool claimed = false;  // the next batch has begun, under the nonce `claim`
  scheme::Nonce claim{};

  static auto fields(auto& m) {
    return std::tie(m.param, m.in_service, m.batch, m.entries, m.keywords, m.r, m.claimed, m.claim);
  }
  bool operator==(const State&) const = default;
};

struct Ok {
  static auto fields(auto& /*m*/) { return std::tie(); }
};

enum class Reason : std::uint8_t {
  failed,
  other_vault,
  forbidden,
  stale_owner,
  last = stale_owner
};

struct Refusal {
  Reason reason = Reason::failed;
  std::string text;

  static auto fields(auto& m) { return std::tie(m.reason, m.text); }
};

struct Setup {
  scheme::Parameters param;

  static auto fields(auto& m) { return std::tie(m.param); }
};

struct Begin {
  std::uint32_t batch = 0;
  std::uint32_t triples = 0;
  std::uint32_t keywords = 0;
  scheme::Nonce r{};

  static auto fields(auto& m) { return std::tie(m.batch, m.triples, m.keywords, m.r); }
};

struct Entries {
  static constexpr std::size_t kPerFrame = 8192;

  std::vector<scheme::Entry> entries;

  static auto fields(auto& m) { return std::tie(m.entries); }
};

struct Counts {
  static constexpr std::size_t kPerFrame = 8192;

  std::vector<scheme::Ecnt> ecnts;

  static auto fields(auto& m) { return std::tie(m.ecnts); }
};

struct Cells {
  static constexpr std::size_t kPerFrame = 32768;

  std::vector<scheme::Cell> cells;

  static auto fields(auto& m) { return std::tie(m.cells); }
};

/// The filter in the clear, for the baseline ODXT only.
struct Bits {
  static constexpr std::size_t kPerFrame = 1U << 19U;  // bytes

  Bytes bits;

  static auto fields(auto& m) { return std::tie(m.bits); }
};

struct Commit {
  static auto fields(auto& /*m*/) { return std::tie(); }
};

enum class Part : std::uint8_t { header, body, last = body };

struct PieceName {
  Part part = Part::header;
  scheme::Id id{};
  std::uint32_t index = 0;

  static auto fields(auto& m) { return std::tie(m.part, m.id, m.index); }
  auto operator<=>(const PieceName&) const = default;
};

/// A slice of an encrypted header or body.
struct Piece {
  PieceName name;
  bool is_last = false;
  Bytes bytes;

  static auto fields(auto& m) { return std::tie(m.name, m.is_last, m.bytes); }
};

/// Room for the bytes of a frame's pieces, leaving enough for their names and lengths.
inline constexpr std::size_t kPieceBytesPerFrame = 3 * kMaxPieceBytes;

struct Pieces {
  std::vector<Piece> pieces;

  static auto fields(auto& m) { return std::tie(m.pieces); }
};

struct Fetch {
  std::vector<PieceName> names;

  static auto fields(auto& m) { return std::tie(m.names); }
};

/// Puts a rebuilt index in service, if the one that it replaces is still at this batch.
struct Switch {
  scheme::VaultId from{};
  std::uint32_t batch = 0;

  static auto fields(auto& m) { return std::tie(m.from, m.batch); }
};

/// A message's index here is its type on the wire, so new ones go at the end.
using Message =
    std::variant<Hello, State, Ok, Refusal, Setup, Begin, Entries, Counts, Cells, Bits, Commit,
                 scheme::Tokens, scheme::Frequencies, scheme::Rows, scheme::Positions,
                 scheme::Probes, scheme::Matches, Pieces, Fetch, Switch>;

Bytes encode(const Message& message);
/// Accepts exactly what `encode` can produce, and throws on anything else.
Message decode(ByteView frame);

/// The number by which a frame gives its type.
template <class Type, std::uint8_t Number = 0>
constexpr std::uint8_t type_number() {
  if constexpr (std::is_same_v<Type, std::variant_alternative_t<Number, Message>>) {
    return Number;
  } else {
    return type_number<Type, Number + 1>();
  }
}

/// Whether a message has one of these types.
template <class... Types>
bool is(const Message& message) {
  return (std::holds_alternative<Types>(message) || ...);
}

/// Whether a frame says that it has one of these types. It may still be malformed.
template <class... Types>
bool is(ByteView frame) {
  return frame.size() >= 2 && ((frame[1] == type_number<Types>()) || ...);
}

std::string_view name_of(const Message& message);
/// The name of a frame's type, or "unknown".
std::string_view type_name(ByteView frame);

}  // namespace espcks::wire
