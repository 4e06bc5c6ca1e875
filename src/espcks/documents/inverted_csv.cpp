#include <csv.h>

#include <algorithm>
#include <set>

#include "espcks/base/text.hpp"
#include "espcks/documents/records.hpp"
#include "espcks/error.hpp"

namespace espcks::documents {
namespace {

bool is_number(std::string_view field) {
  return field.find_first_not_of("0123456789") == std::string_view::npos;
}

/// 12.0 or 1.2E+01: what a spreadsheet makes of the id 12, and of 012 too.
bool is_reformatted_number(std::string_view id) {
  return id.find_first_not_of("0123456789.E+") == std::string_view::npos &&
         (id.find("E+") != std::string_view::npos ||
          (id.ends_with(".0") && is_number(id.substr(0, id.size() - 2))));
}

/// Excel's "sep=;" line if there is one, and otherwise the most frequent candidate.
char take_separator(std::string_view& text) {
  if (std::string_view rest = text; text.starts_with("sep=") && take_line(rest).size() == 5) {
    return std::exchange(text, rest)[4];
  }
  const std::string_view sample = text.substr(0, 65536);
  return std::ranges::max({',', ';', '\t', '|'}, {},
                          [&](char c) { return std::ranges::count(sample, c); });
}

class Table {
 public:
  void add_field(std::string_view field) { row_.emplace_back(trimmed(field)); }

  void end_row() {
    std::vector<std::string> ids = std::exchange(row_, {});
    ++rows_;
    if (ids.empty()) return;
    const std::size_t width = ids.size();
    const bool has_trailing_separator = ids.back().empty();
    const std::string keyword = ids.front();
    ids.erase(ids.begin());
    std::erase(ids, "");
    if (ids.empty()) return;  // a blank row, a title, or a keyword that no document has
    if (widths_.empty() && is_header(keyword, ids.front())) return;
    if (keyword.empty()) note_fault("has no keyword");
    if (std::ranges::any_of(ids, is_reformatted_number)) {
      note_fault("has an id that a spreadsheet has reformatted; export the column as text");
    }
    const bool are_numbers = std::ranges::all_of(ids, is_number);
    // Words over columns of numbers are an ordinary table's header.
    has_column_titles_ = widths_.empty() ? !are_numbers : has_column_titles_ && are_numbers;
    widths_.insert(width);
    all_trail_ = all_trail_ && has_trailing_separator;
    all_numbers_ = all_numbers_ && are_numbers;
    has_phrases_ = has_phrases_ || std::ranges::any_of(ids, [](const std::string& id) {
                     return id.find_first_of(" \n") != std::string::npos;
                   });
    for (const std::string& id : ids) postings_.add(keyword, id);
  }

  [[nodiscard]] std::size_t rows() const { return rows_; }

  [[nodiscard]] std::vector<Item> items(bool is_certain) const {
    if (widths_.empty()) throw Error("no row has both a keyword and an id");
    if (!first_fault_.empty()) throw Error(first_fault_);
    const bool is_likely = all_numbers_ || (!has_phrases_ && !has_column_titles_ &&
                                            (all_trail_ || widths_.size() > 1));
    if (!is_certain && !is_likely) throw Error("it looks like an ordinary table");
    return postings_.items();
  }

 private:
  // Not thrown at once, because libcsv's C code is on the stack.
  void note_fault(const char* fault) {
    if (first_fault_.empty()) first_fault_ = concat("row ", rows_, " ", fault);
  }

  static bool is_header(const std::string& first, const std::string& second) {
    static const std::set<std::string> titles{"keyword", "keywords", "word", "term"};
    const std::string id = ascii_lower(second);
    return titles.contains(ascii_lower(first)) &&
           (id.starts_with("id") || id.ends_with("id") || id.ends_with("ids") ||
            id.starts_with("document"));
  }

  std::vector<std::string> row_;
  std::size_t rows_ = 0;
  std::string first_fault_;
  std::set<std::size_t> widths_;
  bool all_trail_ = true;
  bool all_numbers_ = true;
  bool has_phrases_ = false;
  bool has_column_titles_ = false;
  Postings postings_;
};

void on_field(void* data, std::size_t size, void* table) {
  static_cast<Table*>(table)->add_field({static_cast<const char*>(data), size});
}

void on_row(int /*terminator*/, void* table) { static_cast<Table*>(table)->end_row(); }

}  // namespace

std::vector<Item> read_inverted_csv(std::string_view text, bool is_certain) {
  csv_parser parser{};
  csv_init(&parser, CSV_STRICT | CSV_STRICT_FINI | CSV_REPALL_NL);
  const std::unique_ptr<csv_parser, void (*)(csv_parser*)> owner(&parser, csv_free);
  csv_set_delim(&parser, static_cast<unsigned char>(take_separator(text)));
  csv_set_space_func(&parser, [](unsigned char c) { return c == ' ' ? 1 : 0; });
  csv_set_blk_size(&parser, 1U << 20U);  // it grows a field's buffer by this much at a time
  Table table;
  if (csv_parse(&parser, text.data(), text.size(), on_field, on_row, &table) != text.size() ||
      csv_fini(&parser, on_field, on_row, &table) != 0) {
    throw Error(concat("row ", table.rows() + 1, " has a misplaced or unclosed quote"));
  }
  return table.items(is_certain);
}

}  // namespace espcks::documents
