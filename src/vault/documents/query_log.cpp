#include "vault/documents/query_log.hpp"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <optional>

#include "espcks/error.hpp"
#include "support/text.hpp"
#include "vault/documents/csv.hpp"
#include "vault/documents/json_scan.hpp"

namespace espcks::documents {
namespace {

using Json = nlohmann::json;

/// What a column or a field of queries is called, from the likeliest.
constexpr auto kQueryTitles = std::to_array<std::string_view>(
    {"query",      "queries",     "querytext",  "querystring", "searchquery",
     "searchterm", "searchterms", "topqueries", "phrase",      "q",
     "question",   "text",        "keywords",   "keyword",     "words",
     "word",       "terms",       "term",       "search",      "title"});

constexpr std::string_view kLogHint =
    "; give one query a line, or a table whose header has a column \"query\"";
constexpr std::ptrdiff_t kMostLines = 2'000'000;
constexpr std::size_t kMostColumns = 1000;
constexpr std::string_view kDigits = "0123456789";

/// Which of these titles is that of the queries. Case, spaces, _ and - make no difference.
std::optional<std::size_t> place_of_queries(Row titles) {
  for (std::string& title : titles) {
    title = ascii_lower(title);
    std::erase_if(title, [](char c) { return c == ' ' || c == '_' || c == '-' || c == '#'; });
  }
  for (const std::string_view known : kQueryTitles) {
    const auto found = std::ranges::find(titles, known);
    if (found != titles.end()) return static_cast<std::size_t>(found - titles.begin());
  }
  return std::nullopt;
}

/// The other titles could well be queries themselves.
bool is_plain_title(const std::string& title) {
  return std::ranges::any_of(std::array{"quer", "keyword", "term"}, [&](const char* part) {
    return ascii_lower(title).find(part) != std::string::npos;
  });
}

std::string as_one_line(std::string query) {
  std::ranges::replace(query, '\n', ' ');
  return query + "\n";
}

/// `entry` is a query as a string or a list of words, or an object that has one.
std::string query_in(const Json& entry) {
  const Json* query = &entry;
  if (entry.is_object()) {
    Row fields;
    for (const auto& field : entry.items()) fields.push_back(field.key());
    const auto place = place_of_queries(fields);
    if (!place)
      throw Error(R"(an object has no field "query" or "text"; rename that of its query)");
    query = &entry[fields[*place]];
    if (query->is_array() && ascii_lower(fields[*place]).ends_with("queries"))
      throw Error("the list of queries is inside an object; give that list alone");
  }
  std::string words;
  // Iterating over a single value visits that value.
  for (const Json& word : *query) {
    if (query->is_object() || !word.is_string())
      throw Error("a query in JSON is neither text nor a list of words");
    const auto& text = word.get_ref<const std::string&>();
    if (entry.is_array() && text.find(' ') != std::string::npos && entry.size() > 1)
      throw Error(R"(a list has more than the words of a query; write {"query":"..."})");
    words += text + " ";
  }
  return as_one_line(words);
}

/// A query may start with a bracket too, as in "[draft] budget".
bool looks_like_json(std::string_view text) {
  if (!text.starts_with('{') && !text.starts_with('[')) return false;
  const std::string_view rest = trimmed(text.substr(1));
  return !rest.empty() && (rest.front() == '"' || rest.front() == '{' || rest.front() == '[');
}

void require_at_most(std::size_t most_queries, std::size_t queries) {
  if (queries > most_queries)
    throw Error(concat("it has more than this command's limit of ", most_queries, " searches"));
}

QueryLog read_json_log(std::string_view text, std::size_t most_queries) {
  QueryLog log{.reading = "JSON"};
  std::size_t entries = 0;
  const auto add = [&](std::string_view entry, std::size_t line) {
    require_at_most(most_queries, ++entries);
    try {
      log.queries += query_in(parse_record(entry));
    } catch (const Error& error) {
      throw Error(concat("line ", line, ": ", error.what()));
    }
  };
  std::string_view later_lines = text;
  const bool has_value_a_line = Json::accept(take_line(later_lines)) && !later_lines.empty();
  if (text.starts_with('[') && !has_value_a_line) {
    for_each_member(text, add);
    return log;
  }
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::string_view line = take_line(text);
    if (!trimmed(line).empty()) add(line, number);
  }
  return log;
}

bool is_made_of(std::string_view field, std::string_view characters) {
  return field.find_first_not_of(characters) == std::string_view::npos;
}

/// Whether it has a clock time such as 09:30 or a date such as 2024-01-31.
bool has_time(std::string_view text) {
  std::string shape(text);
  std::ranges::replace_if(shape, [](char c) { return c >= '0' && c <= '9'; }, '0');
  return std::ranges::any_of(std::array{"0:00", "0000-00-00", "0000/00/00", "0/0000", "00.00.0000"},
                             [&](const char* form) { return shape.find(form) != shape.npos; });
}

bool is_year(std::string_view field) {
  return field.size() == 4 && is_made_of(field, kDigits) && field >= "1900" && field < "2100";
}

/// 101, q7, user-12, 10.0.0.1, a hash, or a time.
bool is_id_or_time(std::string_view field) {
  const std::size_t first_digit = field.find_first_of(kDigits);
  if (first_digit == std::string_view::npos) return false;
  const bool is_number = field.find(' ') == std::string_view::npos &&
                         is_made_of(field.substr(first_digit), "0123456789.-_:)]");
  const bool is_hash = field.size() >= 8 && is_made_of(field, "0123456789abcdefABCDEF-");
  return is_number || is_hash || has_time(field);
}

/// The columns in which some row has something other than an id or a time. A column that has only
/// years is more likely of words too.
std::vector<std::size_t> columns_of_words(std::span<const Row> rows, std::size_t width) {
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < width; ++column) {
    const auto has_words = [&](const Row& row) {
      return column < row.size() && !row[column].empty() && !is_id_or_time(row[column]);
    };
    const auto has_year = [&](const Row& row) {
      return column < row.size() && is_year(row[column]);
    };
    if (std::ranges::any_of(rows, has_words) || std::ranges::all_of(rows, has_year))
      columns.push_back(column);
  }
  return columns;
}

/// Whether one column has ids or times in most rows and nothing else, and another has words.
bool mixes_ids_and_words(std::span<const Row> rows, std::size_t width) {
  const std::vector<std::size_t> with_words = columns_of_words(rows, width);
  for (std::size_t column = 0; column < width && !with_words.empty(); ++column) {
    const auto is_filled = [&](const Row& row) {
      return column < row.size() && !row[column].empty();
    };
    if (!std::ranges::binary_search(with_words, column) &&
        2 * std::ranges::count_if(rows, is_filled) > std::ssize(rows))
      return true;
  }
  return false;
}

QueryLog column_of(std::span<const Row> rows, std::size_t column, std::string reading) {
  QueryLog log{.reading = std::move(reading)};
  for (const Row& row : rows) {
    // Logs write a dash for an empty query.
    if (column < row.size() && row[column] != "-") log.queries += as_one_line(row[column]);
  }
  return log;
}

struct Table {
  char separator = ',';
  std::vector<Row> rows;  // but for the blank ones
};

/// Quotes that are not those of CSV are taken as text.
Table table_in(std::string_view text) {
  std::string_view first_line = text.substr(0, text.find('\n'));
  const char separator = take_separator(text.starts_with("sep=") ? text : first_line);
  std::vector<Row> rows;
  const auto keep = [&](Row row) {
    if (!std::ranges::all_of(row, &std::string::empty)) rows.push_back(std::move(row));
  };
  try {
    // A file with tabs seldom quotes its fields, so a quote there belongs to the query.
    if (separator != '\t') read_csv(text, separator, keep);
  } catch (const Error&) {
    rows.clear();
  }
  if (!rows.empty()) return {separator, std::move(rows)};
  for (const std::string_view line : split_at(text, "\n")) {
    Row row;
    for (const std::string_view field : split_at(line, {&separator, 1}))
      row.emplace_back(trimmed(field));
    keep(std::move(row));
  }
  return {separator, std::move(rows)};
}

bool has_columns(const Row& row) { return row.size() > 1; }

std::optional<QueryLog> read_under_header(const Table& table, std::string_view text) {
  Row titles = table.rows.front();
  const std::span<const Row> rest = std::span(table.rows).subspan(1);
  if (rest.empty()) return std::nullopt;
  if (!has_columns(titles)) {
    if (!place_of_queries(titles) || !is_plain_title(titles.front())) return std::nullopt;
    return QueryLog{std::string(text.substr(text.find('\n'))), "a list under a header"};
  }
  if (std::ranges::none_of(rest, has_columns)) return std::nullopt;
  // A column "query" may have the queries' numbers, beside a column "text".
  const std::vector<std::size_t> with_words = columns_of_words(rest, titles.size());
  for (std::size_t column = 0; column < titles.size() && !with_words.empty(); ++column) {
    if (std::ranges::count(with_words, column) == 0) titles[column].clear();
  }
  auto column = place_of_queries(titles);
  if (!column) column = place_of_queries(table.rows.front());
  if (!column) return std::nullopt;
  const auto is_too_wide = [&](const Row& row) {
    return !std::ranges::all_of(std::span(row).subspan(std::min(row.size(), titles.size())),
                                &std::string::empty);
  };
  if (const auto wide = std::ranges::find_if(rest, is_too_wide); wide != rest.end()) {
    throw Error(concat(
        "row ", wide - rest.begin() + 1, " below the header has ", wide->size(),
        " columns, and the header has ", titles.size(),
        "; put a query that has the separator in double quotes, or give each column a title"));
  }
  return column_of(rest, *column,
                   concat("the column \"", table.rows.front()[*column], "\" of a table"));
}

std::optional<QueryLog> read_without_header(const Table& table) {
  const std::vector<Row>& rows = table.rows;
  if (2 * std::ranges::count_if(rows, has_columns) <= std::ssize(rows)) return std::nullopt;
  const std::size_t width = std::ranges::max(rows, {}, &Row::size).size();
  if (mixes_ids_and_words(rows, width)) {
    const std::vector<std::size_t> columns = columns_of_words(rows, width);
    if (columns.size() > 1)
      throw Error(concat("it has a column of ids or times, and several of words", kLogHint));
    return column_of(rows, columns.front(), concat("column ", columns.front() + 1, " of a table"));
  }
  // Tabs may stand between the words of a query, but hardly where spaces do too.
  const auto has_space = [](const Row& row) {
    return std::ranges::any_of(row,
                               [](const auto& field) { return field.find(' ') != field.npos; });
  };
  if ((table.separator == '\t' && std::ranges::any_of(rows, has_space)) ||
      (rows.size() > 1 && mixes_ids_and_words(std::span(rows).subspan(1), width))) {
    throw Error(concat("it seems to be a table, and no header has \"query\"", kLogHint));
  }
  return std::nullopt;
}

/// A title or a comment above a table or JSON would hide it from the readers above.
void refuse_late_start(std::string_view text) {
  constexpr std::size_t kLinesLookedAt = 20;
  for (std::size_t number = 1; number <= kLinesLookedAt && !text.empty(); ++number) {
    const std::string_view line = trimmed(take_line(text));
    const std::vector<Row> rows = table_in(line).rows;
    const auto column = rows.empty() ? std::nullopt : place_of_queries(rows.front());
    const bool is_header =
        column && rows.front().size() > 1 && is_plain_title(rows.front()[*column]);
    if (line.starts_with("<?xml") || line.starts_with("<top") || line.find("?q=") != line.npos)
      throw Error(concat("line ", number, " has markup or an address", kLogHint));
    if (is_header || (looks_like_json(line) && line.starts_with('{'))) {
      throw Error(concat("line ", number, " seems to start ", is_header ? "a table" : "JSON",
                         ", which must be at the top of the file and have a query"));
    }
  }
}

/// Where only a space or a colon stands between a query and its id or time, nothing shows for sure
/// where the query starts.
void refuse_unseparated_ids(std::string_view text) {
  std::vector<Row> ends;  // each line's first and last word
  std::size_t with_time = 0;
  for (std::string_view line : split_at(text, "\n")) {
    line = trimmed(line);
    if (line.empty()) continue;
    ends.push_back({std::string(line.substr(0, line.find_first_of(" \t:"))),
                    std::string(line.substr(line.find_last_of(" \t:") + 1))});
    if (has_time(line)) ++with_time;
  }
  // The first line may be a header.
  const std::span<const Row> rows = std::span(ends).subspan(ends.size() > 2 ? 1 : 0);
  if (rows.size() < 2 || (2 * with_time <= ends.size() && !mixes_ids_and_words(rows, 2))) return;
  throw Error(
      "its lines seem to have an id, a count or a time beside the query; put a tab between the "
      "two. If those are words of the queries, put a first line \"query\" above them");
}

QueryLog read_log_of_lines(std::string_view utf8) {
  if (std::ranges::count(utf8, '\n') > kMostLines)
    throw Error(concat("it has more than the limit of ", kMostLines, " lines"));
  const Table table = table_in(trimmed(utf8));
  if (std::ranges::any_of(table.rows, [](const Row& row) { return row.size() > kMostColumns; }))
    throw Error(concat("a line has more than ", kMostColumns, " columns", kLogHint));
  if (table.rows.empty()) return {std::string(utf8)};
  if (auto log = read_under_header(table, trimmed(utf8))) return std::move(*log);
  refuse_late_start(utf8);
  if (auto log = read_without_header(table)) return std::move(*log);
  refuse_unseparated_ids(utf8);
  return {std::string(utf8)};
}

}  // namespace

QueryLog read_query_log(std::string_view utf8, std::size_t most_queries) {
  if (looks_like_json(trimmed(utf8))) return read_json_log(trimmed(utf8), most_queries);
  QueryLog log = read_log_of_lines(utf8);
  std::size_t queries = 0;
  for (std::string_view rest = log.queries; !rest.empty();) {
    if (!trimmed(take_line(rest)).empty()) require_at_most(most_queries, ++queries);
  }
  return log;
}

}  // namespace espcks::documents
