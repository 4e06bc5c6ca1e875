#pragma once

#include <map>
#include <span>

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

/// Rows of keyword,id,id. Unless that format was asked for, throws on what may well be an ordinary
/// table.
void read_inverted_csv(const std::string& name, std::string_view text, const ReadOptions& options,
                       Extraction& result);

/// An index has ids where its keywords should be. Either reading may be the wrong one.
class SeemsSideways : public Error {
 public:
  using Error::Error;
};

/// Throws `SeemsSideways`, or if a format was asked for, only warns. `how_to_settle` says how the
/// file can show its order.
inline void object_to_sideways(const std::string& name, std::string_view how_to_settle,
                               const ReadOptions& options, Extraction& result) {
  const std::string doubt =
      concat("it has what look like ids where an index has keywords, and words where it has ids; ",
             how_to_settle);
  if (options.format == Format::detect) throw SeemsSideways(doubt);
  result.warnings.push_back(concat(name, ": ", doubt));
}

/// Turns an inverted index back into documents. Each one's body lists its keywords.
class Postings {
 public:
  explicit Postings(std::size_t file_size) : room_(kMostGrowth * file_size + (1U << 20U)) {}

  /// Gives each of the keywords to each of the ids. A row has one of either, and that one may be
  /// long, so each field is read only once.
  void add(std::span<const std::string> keywords, std::span<const std::string> ids) {
    std::string lines;
    for (const std::string& keyword : keywords) {
      lines.append(keyword) += '\n';
      keywords_lead_ += likeness_to_id(keyword) * std::ssize(ids);
    }
    for (const std::string& id : ids) {
      room_ -= std::min(room_, lines.size());
      if (room_ > 0) lists_[id] += lines;
      keywords_lead_ -= likeness_to_id(id) * std::ssize(keywords);
    }
    postings_ += std::ssize(keywords) * std::ssize(ids);
  }

  /// Whether the keywords look clearly more like ids than the ids do.
  [[nodiscard]] bool seems_sideways() const { return 2 * keywords_lead_ > postings_; }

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

  /// 2 for a number, 1 for such as doc7 or mail/a.txt, and 0 for a word.
  static int likeness_to_id(std::string_view field) {
    if (field.find_first_not_of("0123456789") == std::string_view::npos) return 2;
    return field.find_first_of("0123456789/.") == std::string_view::npos ? 0 : 1;
  }

  std::int64_t keywords_lead_ = 0;
  std::int64_t postings_ = 0;
  std::size_t room_;
  std::map<std::string, std::string> lists_;
};

}  // namespace espcks::documents
