#pragma once

#include <string>
#include <string_view>
#include <vector>

/// Text in columns, for a terminal.
namespace espcks {

/// The number of characters in valid UTF-8, which may be fewer than its bytes.
std::size_t width_of(std::string_view utf8);
/// `utf8`, with spaces after it up to `width` characters.
std::string padded(std::string utf8, std::size_t width);

using Table = std::vector<std::vector<std::string>>;
/// Aligned columns. The cells may hold any bytes, and the result is safe to print.
std::string render_table(const Table& table);

}  // namespace espcks
