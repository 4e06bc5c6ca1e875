#include "vault/documents/mbox.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <set>

#include "support/text.hpp"
#include "tools/common/unicode/encoding.hpp"

namespace espcks::documents {
namespace {

constexpr auto kNone = std::string_view::npos;

std::string_view after_blank_lines(std::string_view text) {
  return text.substr(std::min(text.size(), text.find_first_not_of({"\r\n\0", 3})));
}

/// Whether the line has a weekday, a time with seconds and a year, as in "From me Thu Jan  1
/// 00:00:00 2026".
bool has_timestamp(std::string_view line) {
  std::string shape(line.substr(0, 1000));
  std::ranges::replace_if(shape, [](char c) { return c >= '0' && c <= '9'; }, '0');
  const auto has = [&](const char* part) { return shape.find(part) != kNone; };
  return has("0:00:00") && has(" 0000") &&
         std::ranges::any_of(std::array{"Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"}, has);
}

/// Writers differ in whether they escape "From " in a body, and in what they put after it. So the
/// less this line shows, the more the headers after it must.
bool starts_with_separator(std::string_view text, bool follows_blank_line) {
  if (!text.starts_with("From ")) return false;
  const std::string_view rest = trimmed(take_line(text).substr(5));
  if (has_timestamp(rest)) {
    const std::string_view next = take_line(text);
    return !header_name(next).empty() || trimmed(next).empty() || next.starts_with(">From ");
  }
  if (text.starts_with('\n') || text.starts_with('\r')) return false;
  const IsMail is_mail = judge_headers(text);
  if (rest.empty() || rest == "-") return is_mail != IsMail::no;
  return is_mail == IsMail::surely && (follows_blank_line || rest.find(':') != kNone);
}

}  // namespace

std::string header_name(std::string_view line) {
  const std::size_t colon = line.substr(0, 1000).find(':');
  if (colon == kNone) return "";
  const std::string_view name = line.substr(0, line.substr(0, colon).find_last_not_of(" \t") + 1);
  const auto is_allowed = [](char c) { return c > ' ' && c <= '~' && c != '<'; };
  return std::ranges::all_of(name, is_allowed) ? ascii_lower(name) : "";
}

std::optional<std::string> recoded_mail(std::string_view bytes) {
  if (bytes.starts_with("\xef\xbb\xbf")) return std::string(bytes.substr(3));
  if (bytes.starts_with("\xff\xfe") || bytes.starts_with("\xfe\xff") ||
      bytes.substr(0, 2).find('\0') != kNone) {
    auto text = decode_text(bytes);
    return text ? std::optional(std::move(text->utf8)) : std::nullopt;
  }
  if (bytes.find('\n') != kNone || bytes.find('\r') == kNone) return std::nullopt;
  std::string lines(bytes);
  std::ranges::replace(lines, '\r', '\n');
  return lines;
}

IsMail judge_headers(std::string_view text) {
  static const std::set<std::string> by_programs{
      "message-id",  "mime-version", "content-transfer-encoding",
      "return-path", "delivered-to", "x-mozilla-status"};
  static const std::set<std::string> by_anyone{"from", "to",       "subject",
                                               "date", "received", "content-type"};
  IsMail is_mail = IsMail::no;
  std::size_t headers = 0;
  for (text = after_blank_lines(text); !text.empty() && !text.starts_with("From ");) {
    const std::string_view line = take_line(text);
    if (trimmed(line).empty()) break;
    if (line.starts_with(' ') || line.starts_with('\t')) continue;
    const std::string name = header_name(line);
    if (name.empty()) break;
    headers += by_anyone.count(name) + by_programs.count(name);
    if (by_anyone.contains(name)) is_mail = std::max(is_mail, IsMail::maybe);
    if (by_programs.contains(name)) is_mail = IsMail::surely;
  }
  return headers > 1 ? is_mail : std::min(is_mail, IsMail::maybe);
}

std::string_view without_envelope(std::string_view text) {
  text = after_blank_lines(text);
  std::string_view rest = text;
  const std::string_view line = trimmed(take_line(rest));
  if (starts_with_separator(text, true)) {
    if (rest.starts_with(">From ")) take_line(rest);
    return rest;
  }
  std::size_t length = 0;
  const auto [end, error] = std::from_chars(line.data(), line.data() + line.size(), length);
  if (error != std::errc() || end != line.data() + line.size() || judge_headers(rest) == IsMail::no)
    return text;
  const std::string_view flags = trimmed(rest.substr(std::min(length, rest.size())));
  return flags.starts_with("<?xml") || flags.starts_with("<plist") ? rest.substr(0, length) : rest;
}

std::vector<std::string_view> split_mbox(std::string_view text, bool may_start_late) {
  std::vector<std::string_view> messages;
  text = after_blank_lines(text);
  const bool starts_well = starts_with_separator(text, true);
  if (!starts_well && !may_start_late) return messages;
  std::size_t begin = 0;
  for (std::size_t at = text.find("\nFrom "); at != kNone; at = text.find("\nFrom ", at + 1)) {
    const bool follows_blank_line =
        text.substr(0, at).ends_with('\n') || text.substr(0, at).ends_with("\n\r");
    if (!starts_with_separator(text.substr(at + 1), follows_blank_line)) continue;
    messages.push_back(text.substr(begin, at + 1 - begin));
    begin = at + 1;
  }
  if (starts_well || begin > 0) messages.push_back(text.substr(begin));
  return messages;
}

}  // namespace espcks::documents
