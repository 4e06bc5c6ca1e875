#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace espcks::documents {

struct Text {
  std::string utf8;   // valid, without a byte-order mark, and with "\n" for every line end
  std::string guess;  // the encoding that was assumed, if nothing settled it
};

/// Decodes text as people save it. `encoding`, if given, is for input that has no byte-order mark
/// and is not UTF-8. Returns nothing for binary data.
std::optional<Text> decode_text(std::string_view bytes, const std::string& encoding = {});

/// Throws if ICU does not know the name.
void require_known_encoding(const std::string& encoding);

/// The encoding that mail and web pages mean by a charset label, or "" if ICU knows none.
std::string encoding_for_label(const std::string& label);

/// Decodes what is known to be text and may name its charset, rightly or not. Never fails.
Text decode_labelled(std::string_view bytes, const std::string& label, const std::string& encoding);

bool is_utf8(std::string_view bytes);
std::string to_nfc(std::string_view utf8);

/// The warning for a `Text` with a `guess`.
std::string guess_warning(std::string_view name, std::string_view guess);

}  // namespace espcks::documents
