#include "vault/documents/csv.hpp"

#include <csv.h>

#include <algorithm>
#include <memory>
#include <utility>

#include "espcks/error.hpp"
#include "support/text.hpp"

namespace espcks::documents {

char take_separator(std::string_view& text) {
  if (std::string_view rest = text; text.starts_with("sep=") && take_line(rest).size() == 5) {
    return std::exchange(text, rest)[4];
  }
  const std::string_view sample = text.substr(0, 65536);
  return std::ranges::max({',', ';', '\t', '|'}, {},
                          [&](char c) { return std::ranges::count(sample, c); });
}

void read_csv(std::string_view text, char separator, const std::function<void(Row)>& on_row) {
  struct Progress {
    const std::function<void(Row)>& on_row;
    Row row;
    std::size_t rows = 0;
  } progress{on_row};
  const auto add_field = [](void* data, std::size_t size, void* state) {
    static_cast<Progress*>(state)->row.emplace_back(
        trimmed({static_cast<const char*>(data), size}));
  };
  const auto end_row = [](int /*terminator*/, void* state) {
    Progress& so_far = *static_cast<Progress*>(state);
    ++so_far.rows;
    so_far.on_row(std::exchange(so_far.row, {}));
  };

  csv_parser parser{};
  csv_init(&parser, CSV_STRICT | CSV_STRICT_FINI | CSV_REPALL_NL);
  const std::unique_ptr<csv_parser, void (*)(csv_parser*)> owner(&parser, csv_free);
  csv_set_delim(&parser, static_cast<unsigned char>(separator));
  csv_set_space_func(&parser, [](unsigned char c) { return c == ' ' ? 1 : 0; });
  csv_set_blk_size(&parser, 1U << 20U);  // it grows a field's buffer by this much at a time
  if (csv_parse(&parser, text.data(), text.size(), add_field, end_row, &progress) != text.size() ||
      csv_fini(&parser, add_field, end_row, &progress) != 0) {
    throw Error(concat("row ", progress.rows + 1, " has a misplaced or unclosed quote"));
  }
}

}  // namespace espcks::documents
