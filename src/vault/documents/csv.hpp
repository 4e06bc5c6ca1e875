#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace espcks::documents {

using Row = std::vector<std::string>;

/// Excel's "sep=;" line if there is one, which is then removed. Otherwise it is the most frequent
/// of comma, semicolon, tab and bar.
char take_separator(std::string_view& text);

/// Calls `on_row` with the trimmed fields of each row, even an empty one. It must not throw, since
/// libcsv's C code is on the stack.
void read_csv(std::string_view text, char separator, const std::function<void(Row)>& on_row);

}  // namespace espcks::documents
