#pragma once

#include <map>

#include "espcks/documents/extract.hpp"

/// Researchers' data, in which a document's name is its id. All text here is UTF-8.
namespace espcks::documents {

/// Whether the first line is a record with an id and text or keywords.
bool starts_with_record(std::string_view text, const ReadOptions& options);

/// A bad line is reported with its number, and the others are kept.
void read_json_lines(const std::string& name, std::string_view text, const ReadOptions& options,
                     Extraction& result);

/// An inverted index {"keyword": [id, ...]}, or an array of records. Throws on anything else.
std::vector<Item> read_json(std::string_view text, const ReadOptions& options);

/// Rows of keyword,id,id. Unless `is_certain`, throws on what may well be an ordinary table.
std::vector<Item> read_inverted_csv(std::string_view text, bool is_certain);

/// Turns an inverted index back into documents. Each one's body lists its keywords.
class Postings {
 public:
  void add(std::string_view keyword, const std::string& id) { lists_[id].append(keyword) += '\n'; }

  [[nodiscard]] std::vector<Item> items() const {
    std::vector<Item> items;
    for (const auto& [id, keywords] : lists_) items.push_back({id, keywords, keywords});
    return items;
  }

 private:
  std::map<std::string, std::string> lists_;
};

}  // namespace espcks::documents
