#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace espcks {

/// Joins text and integers into a message.
template <class... Parts>
std::string concat(const Parts&... parts) {
  std::string text;
  const auto append = [&text]<class Part>(const Part& part) {
    if constexpr (std::is_integral_v<Part>) {
      text += std::to_string(part);
    } else {
      text += part;
    }
  };
  (append(parts), ...);
  return text;
}

/// Removes the first line from `text`, and returns it without its "\n".
std::string_view take_line(std::string_view& text);
/// The parts between the separators. An empty text has none.
std::vector<std::string_view> split_at(std::string_view text, std::string_view separator);
std::string_view trimmed(std::string_view text);
std::string ascii_lower(std::string_view text);
std::string replaced(std::string_view text, std::string_view each, std::string_view with);

/// "1 row", "2 rows".
std::string counted(std::uint64_t number, std::string_view one, std::string_view many = {});

/// "a, b and 3 more": up to `most` items, each as `show` gives it.
std::string listed(const auto& items, const auto& show, std::size_t most = 10) {
  std::string text;
  std::size_t count = 0;
  for (const auto& item : items) {
    if (count == most) return concat(text, " and ", items.size() - most, " more");
    text += concat(count++ == 0 ? "" : ", ", show(item));
  }
  return text;
}

/// Valid UTF-8 that cannot steer a terminal: control codes, direction overrides and bytes that
/// are not UTF-8 become \xNN.
std::string printable(std::string_view text);

/// Writes each character that a reader could not see, or could take for a plain space, as \u{FEFF}
/// is written here. Control codes are left to `printable`.
std::string with_invisibles_shown(std::string_view text);

/// One word for `sh`, made only of characters that `printable` leaves alone.
std::string quoted_for_shell(std::string_view word);

/// As `printable`, but a backslash before an x is escaped too, so `unescaped` undoes it exactly.
std::string escaped(std::string_view text);
std::string unescaped(std::string_view text);

/// A name as JSON can hold it: itself if it is UTF-8, and otherwise with \xNN escapes.
std::string as_json_text(const std::string& name);

}  // namespace espcks
