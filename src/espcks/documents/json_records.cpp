#include <nlohmann/json.hpp>

#include "espcks/base/text.hpp"
#include "espcks/documents/records.hpp"
#include "espcks/error.hpp"

namespace espcks::documents {
namespace {

using Json = nlohmann::json;
using Event = Json::parse_event_t;

constexpr int kDeepestJson = 64;

/// `keep` may take a finished value, and return false to drop it from the result.
Json parse(std::string_view text, const std::function<bool(int, Event, Json&)>& keep = {}) {
  try {
    return Json::parse(text, [&](int depth, Event event, Json& value) {
      if (depth > kDeepestJson)
        throw Error(concat("the JSON is nested more than ", kDeepestJson, " deep"));
      return !keep || keep(depth, event, value);
    });
  } catch (const Json::parse_error& error) {
    // The library's own message would quote the text, and with it keywords.
    const std::string_view before = text.substr(0, error.byte);
    const auto line = std::ranges::count(before, '\n') + 1;
    throw Error(
        concat("invalid JSON at ", line > 1 ? concat("line ", line) : concat("byte ", error.byte)));
  } catch (const Json::out_of_range&) {
    throw Error("a number in the JSON is too large");
  }
}

std::string id_from(const Json& value) {
  if (value.is_number_integer()) return value.dump();
  if (!value.is_string() || value.get_ref<const std::string&>().empty()) {
    throw Error("an id must be a whole number or a string that is not empty");
  }
  return value;
}

/// Appends a string or a list of them. False if the record has no such field.
bool append_field(const Json& record, const std::string& field, std::string& text) {
  if (!record.contains(field)) return false;
  // Iterating over a single value visits that value, and over null visits nothing.
  for (const Json& item : record[field]) {
    if (record[field].is_object() || !(item.is_string() || item.is_number())) {
      throw Error(concat("\"", field, "\" is neither text nor a list of words"));
    }
    text += (item.is_string() ? item.get<std::string>() : item.dump()) + "\n";
  }
  return true;
}

Item item_from(const Json& record, std::string body, const ReadOptions& options) {
  if (!record.is_object()) throw Error("a record must be a JSON object");
  if (!record.contains(options.id_field)) {
    throw Error(
        concat("no \"", options.id_field, "\" field; see --id-field, or use --format text"));
  }
  Item item{id_from(record[options.id_field]), std::move(body), ""};
  bool has_words = append_field(record, options.keywords_field, item.text);
  for (const auto& field : options.text_fields)
    has_words = append_field(record, field, item.text) || has_words;
  if (!has_words) {
    throw Error(concat("no \"", options.text_fields.front(), "\" or \"", options.keywords_field,
                       "\" field; see --text-field and --keywords-field"));
  }
  return item;
}

std::vector<Item> read_record_array(std::string_view text, const ReadOptions& options) {
  std::vector<Item> items;
  parse(text, [&](int depth, Event event, const Json& value) {
    if (depth != 1 || event == Event::object_start) return true;
    try {
      items.push_back(item_from(value, value.dump() + "\n", options));
    } catch (const Error& error) {
      throw Error(concat("record ", items.size() + 1, ": ", error.what()));
    }
    return false;
  });
  return items;
}

// Taken as it streams by, since a parsed object would keep only the last of two equal keywords.
std::vector<Item> read_inverted_json(std::string_view text) {
  Postings postings;
  std::string keyword;
  parse(text, [&](int depth, Event event, const Json& value) {
    if (depth == 1 && event == Event::key) {
      keyword = value;
    } else if (depth == 2 && event == Event::value) {
      postings.add(keyword, id_from(value));
      return false;
    } else if (depth > 1 ||
               (depth == 1 && event != Event::array_start && event != Event::array_end)) {
      throw Error("each keyword must map to a list of ids");
    }
    return true;
  });
  return postings.items();
}

}  // namespace

bool starts_with_record(std::string_view text, const ReadOptions& options) {
  text = trimmed(text);
  if (!text.starts_with('{')) return false;
  try {
    item_from(parse(take_line(text)), "", options);
    return true;
  } catch (const Error&) {
    return false;
  }
}

void read_json_lines(const std::string& name, std::string_view text, const ReadOptions& options,
                     Extraction& result) {
  constexpr std::size_t kFaultsBeforeFirstRecord = 20;
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::string_view line = take_line(text);
    if (trimmed(line).empty()) continue;
    try {
      result.items.push_back(item_from(parse(line), concat(line, "\n"), options));
    } catch (const Error& error) {
      result.skips.push_back({concat(name, ": line ", number), error.what(), true});
    }
    if (result.items.empty() && result.skips.size() == kFaultsBeforeFirstRecord) {
      throw Error("none of its first lines is a record, so the rest was not read");
    }
  }
}

std::vector<Item> read_json(std::string_view text, const ReadOptions& options) {
  const bool is_array = trimmed(text).starts_with('[');
  auto items = is_array ? read_record_array(text, options) : read_inverted_json(text);
  if (items.empty()) throw Error("it holds no id");
  return items;
}

}  // namespace espcks::documents
