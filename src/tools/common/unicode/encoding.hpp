#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace espcks {

struct Text {
  /// Valid, without a byte-order mark, and with "\n" for every line end. Under a doubtful label, it
  /// is several readings in a row.
  std::string utf8;
  std::string guess;  // the encoding that was assumed, if nothing settled it
};

/// Decodes a file as people save it. `label` is the charset that it names for itself. `encoding` is
/// the user's, for what nothing else settles. Returns nothing for binary data.
std::optional<Text> decode_text(std::string_view bytes, const std::string& encoding = {},
                                const std::string& label = {});

/// The same for a piece of mail, which is known to be text. Never fails.
Text decode_labelled(std::string_view bytes, const std::string& label, const std::string& encoding);

bool is_utf8(std::string_view bytes);
std::string to_nfc(std::string_view utf8);
std::string to_nfd(std::string_view utf8);

/// The warning for a `Text` with a `guess`.
std::string guess_warning(std::string_view name, std::string_view guess);

}  // namespace espcks
