#pragma once

#include <algorithm>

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
  constexpr std::string_view kFields = "48[kvaspc";
  constexpr std::array<std::size_t, 9> kSizes{4, 8, 4, 16, 17, 32, 32, 32, 64};
  return kFields.find(field) == std::string_view::npos ? 1 : kSizes.at(kFields.find(field));
}

inline bool is_allowed(char field, ByteView value) {
  if (field == 'B' || field == 'T') return value[0] < 2;
  if (field == 'P') return value[0] < 3;
  if (field == 'R') return value[0] < 4;
  if (field != 's' && field != 'p') return true;
  const std::string number = to_hex(Bytes(value.rbegin(), value.rend()));
  if (number == std::string(64, '0')) return false;
  if (field == 'p') return value[0] % 2 == 0 && number < "7" + std::string(61, 'f') + "ed";
  return number < "1000000000000000000000000000000014def9dea2f79cd65812631a5cf5d3ed";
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
