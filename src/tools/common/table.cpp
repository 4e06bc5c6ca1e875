#include "tools/common/table.hpp"

#include <algorithm>

#include "support/text.hpp"

namespace espcks {

std::size_t width_of(std::string_view utf8) {
  const auto starts_character = [](char c) { return (static_cast<unsigned>(c) & 0xC0U) != 0x80; };
  return static_cast<std::size_t>(std::ranges::count_if(utf8, starts_character));
}

std::string padded(std::string utf8, std::size_t width) {
  return utf8.append(width - std::min(width, width_of(utf8)), ' ');
}

std::string render_table(const Table& table) {
  std::vector<std::size_t> widths;
  for (const auto& row : table) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i) {
      widths[i] = std::max(widths[i], width_of(printable(row[i])));
    }
  }
  std::string text;
  for (const auto& row : table) {
    std::string line;
    for (std::size_t i = 0; i < row.size(); ++i) line += padded(printable(row[i]), widths[i] + 2);
    text += line.substr(0, line.find_last_not_of(' ') + 1) + "\n";
  }
  return text;
}

}  // namespace espcks
