#pragma once

#include <map>

#include "espcks/error.hpp"
#include "support/text.hpp"
#include "vault/documents/extract.hpp"

/// Researchers' data, in which a document's name is its id. All text here is UTF-8.
namespace espcks::documents {

/// Whether the first line is a record with an id and text or keywords.
bool starts_with_record(std::string_view text, const ReadOptions& options);

/// A bad line is reported with its number, and the others are kept.
void read_json_lines(const std::string& name, std::string_view text, const ReadOptions& options,
                     Extraction& result);

/// An inverted index {"keyword": [id, ...]}, or an array of records. Throws on anything else.
void read_json(const std::string& name, std::string_view text, const ReadOptions& options,
               Extraction& result);

/// The text with JSON's escapes undone. Unless it is valid JSON, it is also kept as it is.
std::string without_json_escapes(std::string_view text);

/// Rows of keyword,id,id. Unless `is_certain`, throws on what may well be an ordinary table.
std::vector<Item> read_inverted_csv(std::string_view text, bool is_certain);

/// Turns an inverted index back into documents. Each one's body lists its keywords.
class Postings {
 public:
  explicit Postings(std::size_t file_size) : room_(kMostGrowth * file_size + (1U << 20U)) {}

  void add(std::string_view keyword, const std::string& id) {
    room_ -= std::min(room_, keyword.size() + 1);
    if (room_ > 0) lists_[id].append(keyword) += '\n';
  }

  [[nodiscard]] std::vector<Item> items() const {
    if (room_ == 0)
      throw Error(concat("its documents would be over ", kMostGrowth, " times its size"));
    std::vector<Item> items;
    for (const auto& [id, keywords] : lists_) {
      items.push_back({id, keywords, replaced(keywords, "\n", ".\n")});
      items.back().listed_bytes = items.back().text.size();
    }
    return items;
  }

 private:
  static constexpr std::size_t kMostGrowth = 32;

  std::size_t room_;
  std::map<std::string, std::string> lists_;
};

}  // namespace espcks::documents
