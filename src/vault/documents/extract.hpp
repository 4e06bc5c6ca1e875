#pragma once

#include <map>
#include <set>

#include "vault/client/scheme_file.hpp"
#include "vault/documents/walk.hpp"

namespace espcks::documents {

enum class Format : std::uint8_t { detect, text, html, mail, mbox, jsonl, csv, json };

/// The values of --format.
inline const std::map<std::string, Format>& formats_by_name() {
  static const std::map<std::string, Format> formats{
      {"auto", Format::detect}, {"text", Format::text}, {"html", Format::html},
      {"mail", Format::mail},   {"mbox", Format::mbox}, {"jsonl", Format::jsonl},
      {"csv", Format::csv},     {"json", Format::json}};
  return formats;
}

inline std::string_view name_of(Format format) {
  for (const auto& [name, named] : formats_by_name()) {
    if (named == format) return name;
  }
  return "";
}

struct ReadOptions {
  Format format = Format::detect;
  std::string encoding;
  std::string id_field = "id";
  std::vector<std::string> text_fields{"text", "content"};
  std::string keywords_field = "keywords";
  std::vector<std::string> excluded;
  std::string converter;
  std::vector<std::string> converted;  // the patterns of its files; none means all
  /// Those on the command line, such as "--format". One counts even if its value is the default.
  std::set<std::string> typed_flags;
  std::uint8_t keyword_rule = vault::kNewestKeywordRule;
  /// Whether the keywords that an index or a record lists bypass that rule. A vault's never do,
  /// since its queries go through it.
  bool keeps_listed_keywords = false;
};

/// A document before its text is split into keywords.
struct Item {
  std::string name;
  std::string body;
  std::string text;  // UTF-8
  /// This much of the start of `text` is a list of keywords, each followed by ".\n".
  std::size_t listed_bytes = 0;
};

/// A file on the command line may be taken for an index. One that is met in a folder may not.
struct Input {
  std::string name;
  bool is_named = true;
  Path path;
};

/// All that one file holds.
struct Extraction {
  enum class Holds : std::uint8_t { itself, mail, records };

  Holds holds = Holds::itself;
  bool has_named_fields = false;  // as JSON records have, and the rows of an index do not
  std::vector<Item> items;
  std::vector<Skip> skips;
  std::vector<std::string> warnings;
};

/// Whether a file with this name and these first bytes may hold many documents.
bool may_be_collection(const Input& file, std::string_view start, const ReadOptions& options);

bool is_named_as_json_lines(const std::string& name);

/// Reports bad input in the result, and does not throw for it.
Extraction extract(const Input& file, std::string bytes, const ReadOptions& options);

/// The name of a mailbox's message, counting from 1.
std::string message_name(const std::string& mailbox, std::size_t number);
bool is_message_of(const std::string& mailbox, std::string_view name);

}  // namespace espcks::documents
