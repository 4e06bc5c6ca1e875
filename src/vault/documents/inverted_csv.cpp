#include <algorithm>
#include <set>

#include "espcks/error.hpp"
#include "support/text.hpp"
#include "vault/documents/csv.hpp"
#include "vault/documents/records.hpp"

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

bool is_keyword_title(const std::string& field) {
  const std::string title =
      ascii_lower(field.substr(0, field.find_last_not_of("0123456789_ sS") + 1));
  return title == "keyword" || title == "word" || title == "term" || title == "tag";
}

bool is_id_title(const std::string& field) {
  const std::string title = ascii_lower(field);
  return title.starts_with("id") || title.ends_with("id") || title.ends_with("ids") ||
         title.starts_with("doc") || title.starts_with("file");
}

class IndexTable {
 public:
  explicit IndexTable(std::size_t file_size) : postings_(file_size) {}

  void add_row(Row row) {
    ++rows_;
    if (row.empty()) return;
    const std::size_t width = row.size();
    const bool ends_in_separator = row.back().empty();
    const Row first{std::exchange(row.front(), "")};
    std::erase(row, "");
    const Row& rest = row;
    if (rest.empty()) return;  // a blank row, a title, or a keyword that no document has
    if (widths_.empty() && !has_header_ && read_header(first.front(), rest)) return;
    add_postings(has_id_first_ ? rest : first, has_id_first_ ? first : rest);
    widths_.insert(width);
    all_trail_ = all_trail_ && ends_in_separator;
  }

  [[nodiscard]] std::vector<Item> items() const {
    if (widths_.empty()) throw Error("no row has both a keyword and an id");
    if (!first_fault_.empty()) throw Error(first_fault_);
    return postings_.items();
  }

  [[nodiscard]] bool is_likely_an_index() const {
    return all_numbers_ ||
           (!has_phrases_ && !has_column_titles_ && (all_trail_ || widths_.size() > 1));
  }

  [[nodiscard]] bool seems_sideways() const { return !has_header_ && postings_.seems_sideways(); }

 private:
  void add_postings(const Row& keywords, const Row& ids) {
    if (ids.front().empty()) note_fault("has no id");
    if (keywords.front().empty()) note_fault("has no keyword");
    if (std::ranges::any_of(ids, is_reformatted_number)) {
      note_fault("has an id that a spreadsheet has reformatted; export the column as text");
    }
    const bool are_numbers = std::ranges::all_of(ids, is_number);
    // Words over columns of numbers are an ordinary table's header.
    has_column_titles_ = widths_.empty() ? !are_numbers : has_column_titles_ && are_numbers;
    all_numbers_ = all_numbers_ && are_numbers;
    has_phrases_ = has_phrases_ || std::ranges::any_of(ids, [](const std::string& id) {
                     return id.find_first_of(" \n") != std::string::npos;
                   });
    postings_.add(keywords, ids);
  }

  // Not thrown at once, because libcsv's C code is on the stack.
  void note_fault(const char* fault) {
    if (first_fault_.empty()) first_fault_ = concat("row ", rows_, " ", fault);
  }

  bool read_header(const std::string& first, const std::vector<std::string>& rest) {
    has_id_first_ = is_id_title(first) && is_keyword_title(rest.front());
    has_header_ = has_id_first_ || (is_keyword_title(first) && is_id_title(rest.front()));
    if (has_header_ && !std::ranges::all_of(rest, has_id_first_ ? is_keyword_title : is_id_title)) {
      note_fault("names a column that is neither keywords nor ids");
    }
    return has_header_;
  }

  bool has_header_ = false;
  bool has_id_first_ = false;
  std::size_t rows_ = 0;
  std::string first_fault_;
  std::set<std::size_t> widths_;
  bool all_trail_ = true;
  bool all_numbers_ = true;
  bool has_phrases_ = false;
  bool has_column_titles_ = false;
  Postings postings_;
};

}  // namespace

void read_inverted_csv(const std::string& name, std::string_view text, const ReadOptions& options,
                       Extraction& result) {
  IndexTable table(text.size());
  const char separator = take_separator(text);
  read_csv(text, separator, [&](Row row) { table.add_row(std::move(row)); });
  std::vector<Item> items = table.items();
  const bool is_index = options.format == Format::csv || table.is_likely_an_index();
  // A vault can store an ordinary table as one text, but a measurement of that would mean nothing.
  if (table.seems_sideways() && (is_index || options.keeps_listed_keywords)) {
    object_to_sideways(
        name,
        "put a first line `id,keyword` above rows that start with an id, or `keyword,id` above "
        "rows that start with a keyword, or give --format text to read it as one document",
        options, result);
  }
  if (!is_index) throw Error("it looks like an ordinary table");
  result.items = std::move(items);
}

}  // namespace espcks::documents
