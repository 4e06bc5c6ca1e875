#include "vault/documents/hidden_words.hpp"

#include "scheme/base/text.hpp"
#include "vault/documents/encoding.hpp"
#include "vault/documents/html.hpp"
#include "vault/documents/mail_codings.hpp"

namespace espcks::documents {
namespace {

bool starts_as(std::string_view text, std::string_view lower) {
  return ascii_lower(trimmed(text).substr(0, lower.size())) == lower;
}

/// VCALENDAR, VCARD and their kin.
bool is_card(std::string_view text) { return starts_as(text, "begin:v"); }

/// Feeds and calendars carry HTML, whose references they escape once more.
std::string references_in(std::string_view text) {
  return with_references_decoded(replaced(text, "&amp;", "&"));
}

HiddenWords hidden_in_card(std::string_view card) {
  Text text{std::string(card), ""};
  if (ascii_lower(card).find("quoted-printable") != std::string::npos)
    text = decode_labelled(from_escapes(replaced(card, "=\n", ""), '='), "", "");
  std::string plain = replaced(replaced(unfolded(text.utf8), "\\\\", " "), "\\;", ";");
  plain = replaced(replaced(plain, "\\n", "\n"), "\\N", "\n");
  return {references_in(plain), !text.guess.empty()};
}

}  // namespace

HiddenWords hidden_words(std::string_view text) {
  if (is_card(text)) return hidden_in_card(text);
  const auto has = [&](const char* part) { return text.find(part) != text.npos; };
  if (starts_as(text, "<") && has("&")) return {references_in(text), has("<!ENTITY")};
  const bool is_ldif = (starts_as(text, "dn:") || has("\ndn: ")) && (has(":: ") || has("\n "));
  return {"", is_ldif || starts_as(text, "{\\rtf") || starts_as(text, "%!ps")};
}

bool has_folded_characters(std::string_view bytes) {
  return is_card(bytes) && !is_utf8(bytes) && is_utf8(unfolded(bytes));
}

}  // namespace espcks::documents
