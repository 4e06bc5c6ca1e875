#pragma once

#include <string>
#include <string_view>

/// Calendars, contacts and XML are read as text, in which their folds and escapes would hide words.
namespace espcks::documents {

/// A second reading, if one is needed. `text` is UTF-8 with "\n" line ends.
std::string hidden_words(std::string_view text);

/// Whether it may hide more words, which only a converter can read.
bool has_unread_markup(std::string_view text);

/// Whether it is a calendar or a contact in UTF-8, but for folds that cut characters in two.
bool has_folded_characters(std::string_view bytes);

}  // namespace espcks::documents
