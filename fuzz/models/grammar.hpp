#pragma once

#include <algorithm>
#include <bit>
#include <cstring>

#include "support/bytes.hpp"

/// The tables "Encoding" and "Messages" of spec/wire.md. It shares no code with the decoder.
namespace espcks::fuzz::grammar {

struct Layout {
  std::string_view name;
  std::string_view fields;
};

// 1, 4, 8: a number. B, P, R, T: a bool, profile, reason, part. s, p: a scalar, a point.
// k, v, a, c: 16, 17, 32, 64 bytes. [...]: a list.
inline constexpr auto kLayouts = std::to_array<Layout>(
    {{"Hello", "k"},          {"State", "kP4B484kBk"}, {"Ok", ""},
     {"Refusal", "R[1]"},     {"Setup", "kP4"},        {"Begin", "444k"},
     {"Entries", "[avs]"},    {"Counts", "[c]"},       {"Cells", "[k]"},
     {"Bits", "[1]"},         {"Commit", ""},          {"Tokens", "k[c]"},
     {"Frequencies", "[cc]"}, {"Rows", "[a[p]]"},      {"Positions", "[4[4]]"},
     {"Probes", "[kk[4]]"},   {"Matches", "[4v]"},     {"Pieces", "[Tk4B[1]]"},
     {"Fetch", "[Tk4]"},      {"Switch", "k4"}});

inline std::size_t size_of(char field) {
  switch (field) {
    case '4':
    case '[': return 4;
    case '8': return 8;
    case 'k': return 16;
    case 'v': return 17;
    case 'a':
    case 's':
    case 'p': return 32;
    case 'c': return 64;
    default: return 1;
  }
}

/// A number of 256 bits, with its lowest word first.
using Words = std::array<std::uint64_t, 4>;

/// It does not branch on the value, so that the parser's proof has one path through it.
inline unsigned is_between_0_and(const Words& bound, ByteView value) {
  static_assert(std::endian::native == std::endian::little);
  Words words{};
  std::memcpy(words.data(), value.data(), sizeof words);
  unsigned is_below = 0;
  for (std::size_t i = 0; i < words.size(); ++i)
    is_below = unsigned{words[i] < bound[i]} | (unsigned{words[i] == bound[i]} & is_below);
  return is_below & unsigned{(words[0] | words[1] | words[2] | words[3]) != 0};
}

inline bool is_scalar(ByteView value) {
  constexpr Words kGroupOrder{0x5812631a5cf5d3ed, 0x14def9dea2f79cd6, 0, 1ULL << 60U};
  return is_between_0_and(kGroupOrder, value) != 0;
}

inline bool is_point(ByteView value) {
  constexpr Words kFieldOrder{~0ULL - 18, ~0ULL, ~0ULL, ~0ULL >> 1U};
  const unsigned is_even = ~unsigned{value[0]} & 1U;
  return (is_between_0_and(kFieldOrder, value) & is_even) != 0;
}

inline bool is_allowed(char field, ByteView value) {
  if (field == 'B' || field == 'T') return value[0] < 2;
  if (field == 'P') return value[0] < 3;
  if (field == 'R') return value[0] < 4;
  if (field == 's') return is_scalar(value);
  if (field == 'p') return is_point(value);
  return true;
}

/// Takes the fields from the front of `rest`. A list is always its record's last field.
inline bool take(std::string_view fields, ByteView& rest) {
  for (std::size_t i = 0; i < fields.size(); ++i) {
    if (rest.size() < size_of(fields[i])) return false;
    const ByteView value = rest.first(size_of(fields[i]));
    rest = rest.subspan(value.size());
    if (!is_allowed(fields[i], value)) return false;
    if (fields[i] != '[') continue;
    const std::string_view item = fields.substr(i + 1, fields.size() - i - 2);
    const std::size_t count = from_big_endian<std::uint32_t>(value);
    if (item == "1" || item == "k") {  // the long lists, at once
      if (rest.size() < count * size_of(item[0])) return false;
      rest = rest.subspan(count * size_of(item[0]));
      return true;
    }
    for (std::size_t taken = 0; taken < count; ++taken) {
      if (!take(item, rest)) return false;
    }
    return true;
  }
  return true;
}

/// The message's name, or nothing if the frame must be rejected.
inline std::string_view name_if_valid(ByteView frame) {
  if (frame.size() < 2 || frame.size() > 1'048'576 || frame[0] != 1 || frame[1] >= kLayouts.size())
    return "";
  ByteView rest = frame.subspan(2);
  const Layout& layout = kLayouts.at(frame[1]);
  return take(layout.fields, rest) && rest.empty() ? layout.name : "";
}

}  // namespace espcks::fuzz::grammar
