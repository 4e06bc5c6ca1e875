#include "vault/documents/hidden_words.hpp"

#include <algorithm>
#include <array>

#include "support/text.hpp"
#include "tools/common/unicode/encoding.hpp"
#include "vault/documents/html.hpp"
#include "vault/documents/mail_codings.hpp"

namespace espcks::documents {
namespace {

bool starts_as(std::string_view text, std::string_view lower) {
  return ascii_lower(trimmed(text).substr(0, lower.size())) == lower;
}

/// VCALENDAR, VCARD and their kin.
bool is_card(std::string_view text) { return starts_as(text, "begin:v"); }

bool has(std::string_view text, std::string_view part) { return text.find(part) != text.npos; }

/// Twice, since feeds and calendars carry HTML, whose references they escape once more.
std::string references_in(std::string text) {
  return with_references_decoded(with_references_decoded(std::move(text)));
}

/// It has a `guess` unless the result is UTF-8.
Text without_quoted_printable(std::string_view card) {
  if (!has(ascii_lower(card), "quoted-printable")) return {std::string(card), ""};
  return decode_labelled(from_escapes(replaced(card, "=\n", ""), '='), "", "");
}

std::string without_padding(std::string_view text) {
  std::string lines;
  while (!text.empty()) {
    const std::string_view line = take_line(text);
    lines.append(line.substr(0, line.find_last_not_of(" \t") + 1)) += '\n';
  }
  return lines;
}

bool is_text_in_base64(std::string_view line) {
  constexpr std::array kBinary{"photo", "logo", "sound", "key", "attach", "image"};
  const std::string head = ascii_lower(line.substr(0, line.find(':')));
  return (has(head, "encoding=b") || has(head, ";base64")) &&
         std::ranges::none_of(kBinary, [&](const char* name) { return has(head, name); });
}

}  // namespace

std::string hidden_words(std::string_view text) {
  if (starts_as(text, "<") && has(text, "&")) return references_in(std::string(text));
  if (!is_card(text)) return "";
  std::string plain = unfolded(without_quoted_printable(text).utf8);
  // A blank before a fold is text, unless an editor has padded even the first line.
  const std::string_view first = text.substr(0, text.find('\n'));
  if (first.ends_with(' ') || first.ends_with('\t'))
    plain += ".\n" + unfolded(without_quoted_printable(without_padding(text)).utf8);
  for (const char* blank : {"\\\\", "\\n", "\\N", "^n"}) plain = replaced(plain, blank, " ");
  return references_in(replaced(plain, "\\;", ";"));
}

bool has_unread_markup(std::string_view text) {
  if (is_card(text)) {
    for (std::string_view rest = text; !rest.empty();) {
      if (is_text_in_base64(take_line(rest))) return true;
    }
    return !without_quoted_printable(text).guess.empty();
  }
  const bool is_ldif = starts_as(text, "dn:") || has(text.substr(0, 1024), "\ndn: ");
  return (is_ldif && (has(text, ":: ") || has(text, "\n "))) ||
         (starts_as(text, "<") && has(text, "<!ENTITY")) || starts_as(text, "{\\rtf") ||
         starts_as(text, "%!ps");
}

bool has_folded_characters(std::string_view bytes) {
  return is_card(bytes) && !is_utf8(bytes) && is_utf8(unfolded(bytes));
}

}  // namespace espcks::documents
