#include <nlohmann/json.hpp>
#include <unicode/unistr.h>

#include <set>

#include "espcks/error.hpp"
#include "support/text.hpp"
#include "vault/documents/json_scan.hpp"
#include "vault/documents/records.hpp"

namespace espcks::documents {
namespace {

using Json = nlohmann::json;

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
    text += (item.is_string() ? item.get<std::string>() : item.dump()) + ".\n";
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
  if (has_words && record[options.keywords_field].is_array()) item.listed_bytes = item.text.size();
  for (const auto& field : options.text_fields)
    has_words = append_field(record, field, item.text) || has_words;
  if (!has_words) {
    throw Error(concat("no \"", options.text_fields.front(), "\" or \"", options.keywords_field,
                       "\" field; see --text-field and --keywords-field"));
  }
  return item;
}

bool has_text(const Json& value) {
  return value.is_structured() ? std::any_of(value.begin(), value.end(), has_text)
                               : value.is_string() && !value.get_ref<const std::string&>().empty();
}

/// The records of one file.
class Records {
 public:
  Records(const ReadOptions& options, Extraction& result) : options_(options), result_(result) {}

  void add(const Json& record, std::string body) {
    result_.items.push_back(item_from(record, std::move(body), options_));
    result_.has_named_fields = true;
    for (const auto& [field, value] : record.get_ref<const Json::object_t&>()) {
      if (unindexed_.size() < 20 && field != options_.id_field &&
          field != options_.keywords_field &&
          std::ranges::count(options_.text_fields, field) == 0 && has_text(value)) {
        unindexed_.insert(field.substr(0, 60));
      }
    }
  }

  void name_unindexed_fields(const std::string& name) {
    std::string fields;
    for (const std::string& field : unindexed_)
      fields += concat(fields.empty() ? "\"" : ", \"", field, "\"");
    if (fields.empty()) return;
    result_.warnings.push_back(concat(name, ": stored but not searchable: ", fields,
                                      "; give --text-field for each field to index"));
  }

 private:
  const ReadOptions& options_;
  Extraction& result_;
  std::set<std::string> unindexed_;
};

// A member at a time, since a parsed object would keep only the last of two equal keywords.
Postings read_inverted_json(std::string_view text) {
  constexpr const char* kWrongShape = "each keyword must map to a list of ids";
  scan_json(text, [&](std::size_t at, std::size_t depth) {
    if (depth > 2 || (depth == 2 && text[at] == '{')) throw Error(kWrongShape);
  });
  Postings postings(text.size());
  for_each_member(text, [&](std::string_view member, std::size_t line) {
    const Json posting = parse_json(concat("{", member, "}"), line);
    if (!posting.front().is_array()) throw Error(kWrongShape);
    std::vector<std::string> ids;
    for (const Json& id : posting.front()) ids.push_back(id_from(id));
    postings.add({&posting.begin().key(), 1}, ids);
  });
  return postings;
}

}  // namespace

bool starts_with_record(std::string_view text, const ReadOptions& options) {
  text = trimmed(text);
  if (!text.starts_with('{')) return false;
  try {
    item_from(parse_record(take_line(text)), "", options);
    return true;
  } catch (const Error&) {
    return false;
  }
}

void read_json_lines(const std::string& name, std::string_view text, const ReadOptions& options,
                     Extraction& result) {
  constexpr std::size_t kFaultsBeforeFirstRecord = 20;
  constexpr std::size_t kMostFaults = 10'000;
  Records records(options, result);
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::string_view line = take_line(text);
    if (trimmed(line).empty()) continue;
    try {
      records.add(parse_record(line), concat(line, "\n"));
    } catch (const Error& error) {
      result.skips.push_back({concat(name, ": line ", number), error.what(), true});
    }
    if (result.items.empty() && result.skips.size() == kFaultsBeforeFirstRecord) {
      throw Error("none of its first lines is a record, so the rest was not read");
    }
    if (result.skips.size() > kMostFaults)
      throw Error(concat("over ", kMostFaults, " lines are not records"));
  }
  records.name_unindexed_fields(name);
}

void read_json(const std::string& name, std::string_view text, const ReadOptions& options,
               Extraction& result) {
  Records records(options, result);
  if (trimmed(text).starts_with('{')) {
    const Postings postings = read_inverted_json(text);
    if (postings.seems_sideways()) {
      object_to_sideways(
          name,
          R"(if the keys are ids, write each line as {"id":7,"keywords":["fig"]}, and if not, give --format json)",
          options, result);
    }
    result.items = postings.items();
  }
  if (trimmed(text).starts_with('[')) {
    for_each_member(text, [&](std::string_view member, std::size_t line) {
      try {
        const Json record = parse_record(member, line);
        records.add(record, record.dump() + "\n");
      } catch (const Error& error) {
        throw Error(concat("record ", result.items.size() + 1, ": ", error.what()));
      }
    });
  }
  if (result.items.empty()) throw Error("it holds no id");
  records.name_unindexed_fields(name);
}

std::string without_json_escapes(std::string_view text) {
  const bool is_valid = Json::accept(text);
  std::string plain;
  while (!text.empty()) {
    const std::string_view line = take_line(text);
    const bool has_escapes = line.find('\\') != std::string_view::npos;
    if (!has_escapes || !(is_valid || Json::accept(line))) plain.append(line) += '\n';
    if (!has_escapes) continue;
    const icu::StringPiece piece(line.data(), static_cast<std::int32_t>(line.size()));
    icu::UnicodeString::fromUTF8(piece).unescape().toUTF8String(plain) += '\n';
  }
  return plain;
}

}  // namespace espcks::documents
