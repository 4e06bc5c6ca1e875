#pragma once

#include <nlohmann/json.hpp>

#include "espcks/error.hpp"
#include "support/text.hpp"

/// Parses a large JSON file a part at a time, within limits.
namespace espcks::documents {

inline constexpr std::size_t kDeepestJson = 64;
inline constexpr std::size_t kMostValuesInRecord = 1U << 21U;

/// Calls `visit` with the place and the depth of each bracket and comma outside strings. The
/// library has callbacks for this, but they make it quadratic.
void scan_json(std::string_view text, const auto& visit) {
  std::size_t depth = 0;
  bool is_in_string = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (is_in_string && c == '\\') ++i;
    if (c == '"') is_in_string = !is_in_string;
    if (is_in_string) continue;
    if (c == '[' || c == '{') ++depth;
    if (c == '[' || c == '{' || c == ',' || c == ']' || c == '}') visit(i, depth);
    if ((c == ']' || c == '}') && depth > 0) --depth;
  }
}

/// `text` starts on this line of its file.
inline nlohmann::json parse_json(std::string_view text, std::size_t line = 1) {
  try {
    return nlohmann::json::parse(text);
  } catch (const nlohmann::json::parse_error& error) {
    // The library's own message would quote the text, and with it keywords.
    line += static_cast<std::size_t>(std::ranges::count(text.substr(0, error.byte), '\n'));
    throw Error(
        concat("invalid JSON at ", line > 1 ? concat("line ", line) : concat("byte ", error.byte)));
  } catch (const nlohmann::json::out_of_range&) {
    throw Error("a number in the JSON is too large");
  }
}

inline nlohmann::json parse_record(std::string_view text, std::size_t line = 1) {
  std::size_t values = 0;
  scan_json(text, [&](std::size_t /*at*/, std::size_t depth) {
    if (depth > kDeepestJson)
      throw Error(concat("the JSON is nested more than ", kDeepestJson, " deep"));
    if (++values > kMostValuesInRecord)
      throw Error(concat("a record has over ", kMostValuesInRecord, " values"));
  });
  return parse_json(text, line);
}

/// Calls `visit` with each member of the outer array or object, and the line on which it starts.
void for_each_member(std::string_view text, const auto& visit) {
  std::size_t begin = 0;
  std::size_t line = 1;
  bool is_closed = false;
  scan_json(text, [&](std::size_t at, std::size_t depth) {
    if (depth != 1 || is_closed) return;
    const std::string_view member = text.substr(begin, at - begin);
    if (begin > 0 && !trimmed(member).empty()) visit(member, line);
    line += static_cast<std::size_t>(std::ranges::count(member, '\n'));
    is_closed = text[at] == ']' || text[at] == '}';
    begin = at + 1;
  });
  if (!is_closed || !trimmed(text.substr(begin)).empty())
    throw Error(concat("invalid JSON after line ", line));
}

}  // namespace espcks::documents
