#include "cli/vault/corpus_doubts.hpp"

#include <algorithm>

#include "cli/terminal.hpp"
#include "support/text.hpp"

namespace espcks::cli {
namespace {

constexpr std::size_t kFewDocuments = 2;

bool has_text_as_its_id(const documents::Item& item) {
  return std::ranges::count_if(item.name, [](char c) { return c == ' ' || c == '\n'; }) >= 2;
}

}  // namespace

void CorpusDoubts::add_file(const documents::Input& file, const documents::Extraction& found) {
  if (found.holds != documents::Extraction::Holds::records) return;
  has_named_fields_ |= found.has_named_fields;
  if (2 * std::ranges::count_if(found.items, has_text_as_its_id) <= std::ssize(found.items)) return;
  warn(concat(file.name, ": most of its ids look like texts. ",
              found.has_named_fields ? "Is --id-field right?"
                                     : "A table is read as an index, with rows of keyword,id,id"));
}

void CorpusDoubts::add_document(const Document& document) {
  if (++documents_ > kFewDocuments) return;
  has_several_lines_ |= trimmed(document.body).find_first_of("\r\n") != std::string_view::npos;
}

void CorpusDoubts::warn_of_each(const documents::ReadOptions& read) const {
  if (documents_ == 1 || (documents_ == kFewDocuments && has_several_lines_)) {
    warn(concat(
        "the whole corpus became ", counted(documents_, "document"),
        R"(. If each line is a document, write it as {"id":7,"text":"..."} in a .jsonl file)"));
  }
  for (const char* flag : {"--id-field", "--text-field", "--keywords-field"}) {
    if (read.typed_flags.contains(flag) && !has_named_fields_)
      warn(concat(flag,
                  " was ignored, since it is for records in JSON, and no file was read as those"));
  }
}

}  // namespace espcks::cli
