#include "support/text.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <sstream>

#include "support/bytes.hpp"

namespace espcks {
namespace {

bool steers_terminal(char32_t c) {
  return c < 0x20 || (c >= 0x7F && c <= 0x9F) || (c >= 0x2028 && c <= 0x202E) ||
         (c >= 0x2066 && c <= 0x2069);
}

/// Unusual spaces, format characters, combining accents, variation selectors and non-characters.
bool is_invisible(char32_t c) {
  constexpr auto kRanges = std::to_array<std::pair<char32_t, char32_t>>({{0xA0, 0xA0},
                                                                         {0xAD, 0xAD},
                                                                         {0x300, 0x36F},
                                                                         {0x61C, 0x61C},
                                                                         {0x1680, 0x1680},
                                                                         {0x180B, 0x180F},
                                                                         {0x2000, 0x200F},
                                                                         {0x2028, 0x202F},
                                                                         {0x205F, 0x206F},
                                                                         {0x3000, 0x3000},
                                                                         {0xFE00, 0xFE0F},
                                                                         {0xFEFF, 0xFEFF},
                                                                         {0xFFF9, 0xFFFF},
                                                                         {0xE0000, 0xE0FFF}});
  return std::ranges::any_of(
      kRanges, [c](const auto& range) { return c >= range.first && c <= range.second; });
}

struct Character {
  char32_t code = 0;
  std::size_t length = 0;  // 0 if the bytes are not UTF-8
};

/// This library does not link ICU, and mbrtoc32 depends on the locale.
Character first_character(ByteView text) {
  constexpr std::array<char32_t, 5> kShortest{0, 0, 0x80, 0x800, 0x10000};
  const std::uint8_t lead = text[0];
  if (lead < 0x80) return {lead, 1};
  if (lead < 0xC0 || lead >= 0xF8) return {};
  const std::size_t length = 2U + (lead >= 0xE0 ? 1U : 0U) + (lead >= 0xF0 ? 1U : 0U);
  if (text.size() < length) return {};
  char32_t c = lead & (0x7FU >> length);
  for (std::size_t i = 1; i < length; ++i) {
    if ((text[i] & 0xC0U) != 0x80) return {};
    c = c << 6U | (text[i] & 0x3FU);
  }
  const bool valid = c >= kShortest.at(length) && c <= 0x10FFFF && (c < 0xD800 || c > 0xDFFF);
  return {c, valid ? length : 0};
}

std::size_t harmless_length(ByteView text) {
  const auto [code, length] = first_character(text);
  return steers_terminal(code) ? 0 : length;
}

std::string escape(std::string_view text, bool reversibly) {
  std::string result;
  while (!text.empty()) {
    const std::size_t length =
        reversibly && text.starts_with("\\x") ? 0 : harmless_length(bytes_of(text));
    result += length == 0 ? "\\x" + to_hex(bytes_of(text).first(1)) : text.substr(0, length);
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return result;
}

bool is_hex_digit(char c) { return std::isxdigit(static_cast<unsigned char>(c)) != 0; }

}  // namespace

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(text.size(), line.size() + 1));
  return line;
}

std::vector<std::string_view> split_at(std::string_view text, std::string_view separator) {
  std::vector<std::string_view> parts;
  while (!text.empty()) {
    parts.push_back(text.substr(0, text.find(separator)));
    text.remove_prefix(std::min(text.size(), parts.back().size() + separator.size()));
  }
  return parts;
}

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view kSpace = " \t\r\n";
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(kSpace)));
  return text.substr(0, text.find_last_not_of(kSpace) + 1);
}

std::string replaced(std::string_view text, std::string_view each, std::string_view with) {
  std::string result;
  for (auto at = text.find(each); at != std::string_view::npos; at = text.find(each)) {
    result.append(text.substr(0, at)).append(with);
    text.remove_prefix(at + each.size());
  }
  return result.append(text);
}

std::string ascii_lower(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

std::string counted(std::uint64_t number, std::string_view one, std::string_view many) {
  if (number == 1) return concat("1 ", one);
  return many.empty() ? concat(number, " ", one, "s") : concat(number, " ", many);
}

std::string printable(std::string_view text) { return escape(text, false); }

std::string with_invisibles_shown(std::string_view text) {
  std::ostringstream shown;
  shown << std::hex << std::uppercase;
  while (!text.empty()) {
    const auto [code, length] = first_character(bytes_of(text));
    const std::string_view character = text.substr(0, std::max<std::size_t>(length, 1));
    if (length > 0 && is_invisible(code)) {
      shown << "\\u{" << std::uint32_t{code} << '}';
    } else {
      shown << character;
    }
    text.remove_prefix(character.size());
  }
  return shown.str();
}

std::string quoted_for_shell(std::string_view word) {
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 ||
           std::string_view("-_./+,:@").find(static_cast<char>(c)) != std::string_view::npos;
  };
  if (!word.empty() && std::ranges::all_of(word, is_plain)) return std::string(word);
  if (printable(word) == word) return concat("'", replaced(word, "'", "'\\''"), "'");
  // A tab or a line end cannot be shown as it is, and only printf can make one in every shell.
  std::string format;
  for (const std::uint8_t byte : bytes_of(word)) {
    const bool is_safe = byte == ' ' || (is_plain(byte) && byte != '-');
    format += is_safe ? std::string(1, static_cast<char>(byte))
                      : concat("\\", byte / 64, byte / 8 % 8, byte % 8);
  }
  return concat("\"$(printf '", format, "')\"");
}

std::string escaped(std::string_view text) { return escape(text, true); }

std::string as_json_text(const std::string& name) {
  for (ByteView rest = bytes_of(name); !rest.empty();) {
    const std::size_t length = first_character(rest).length;
    if (length == 0) return escaped(name);
    rest = rest.subspan(length);
  }
  return name;
}

std::string unescaped(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const bool is_escape = text.size() >= 4 && text.starts_with("\\x") && is_hex_digit(text[2]) &&
                           is_hex_digit(text[3]);
    result += is_escape ? static_cast<char>(from_hex(text.substr(2, 2))[0]) : text[0];
    text.remove_prefix(is_escape ? 4 : 1);
  }
  return result;
}

}  // namespace espcks
