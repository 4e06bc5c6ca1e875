#include "espcks/documents/mbox.hpp"

#include <algorithm>
#include <set>

#include "espcks/base/text.hpp"
#include "espcks/documents/encoding.hpp"

namespace espcks::documents {
namespace {

constexpr auto kNone = std::string_view::npos;

/// The lower-case name of the header on this line, or "".
std::string header_name(std::string_view line) {
  const std::string_view name = line.substr(0, line.find(':'));
  const auto is_allowed = [](char c) { return c > ' ' && c <= '~'; };
  return name.size() < line.size() && std::ranges::all_of(name, is_allowed) ? ascii_lower(name)
                                                                            : "";
}

/// Writers differ in whether they escape "From " in a body, so a separator must also have a time
/// of day, and a header after it.
bool starts_with_separator(std::string_view text) {
  if (!text.starts_with("From ")) return false;
  const std::string_view line = take_line(text);
  const auto is_digit = [&](std::size_t i) { return line[i] >= '0' && line[i] <= '9'; };
  for (std::size_t colon = line.find(':'); colon < line.size() - 2;
       colon = line.find(':', colon + 1)) {
    if (is_digit(colon - 1) && is_digit(colon + 1) && is_digit(colon + 2)) {
      return !header_name(take_line(text)).empty();
    }
  }
  return false;
}

}  // namespace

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

// People start notes with To, From and Subject too. A note that is read as mail loses its other
// first lines, while mail that is read as a note loses nothing unless it is encoded.
bool looks_like_mail(std::string_view text) {
  static const std::set<std::string> by_programs{"received",
                                                 "return-path",
                                                 "message-id",
                                                 "mime-version",
                                                 "delivered-to",
                                                 "content-type",
                                                 "content-transfer-encoding"};
  std::set<std::string> names;
  bool is_by_program = false;
  text.remove_prefix(std::min(text.size(), text.find_first_not_of("\r\n")));
  while (!text.empty()) {
    const std::string_view line = take_line(text);
    if (trimmed(line).empty()) break;
    if (line.starts_with(' ') || line.starts_with('\t')) continue;
    const std::string name = header_name(line);
    if (name.empty()) return is_by_program && names.size() > 1;
    names.insert(name);
    is_by_program = is_by_program || by_programs.contains(name) || line.find("?=") != kNone;
  }
  return (is_by_program && names.size() > 1) ||
         (names.contains("from") && names.contains("date") && names.contains("subject"));
}

std::vector<std::string_view> split_mbox(std::string_view text) {
  std::vector<std::string_view> messages;
  text.remove_prefix(std::min(text.size(), text.find_first_not_of("\r\n")));
  if (!starts_with_separator(text)) return messages;
  std::size_t begin = 0;
  for (std::size_t at = text.find("\nFrom "); at != kNone; at = text.find("\nFrom ", at + 1)) {
    if (!starts_with_separator(text.substr(at + 1))) continue;
    messages.push_back(text.substr(begin, at + 1 - begin));
    begin = at + 1;
  }
  messages.push_back(text.substr(begin));
  return messages;
}

}  // namespace espcks::documents
