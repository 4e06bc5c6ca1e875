// Every reader of documents, and the keyword rule behind them. The first byte names the file.
#include <algorithm>

#include "espcks/documents/encoding.hpp"
#include "espcks/documents/extract.hpp"
#include "espcks/documents/keywords.hpp"
#include "espcks/vault/sealing.hpp"
#include "fuzz/fuzz.hpp"

using namespace espcks;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  constexpr std::array kNames{"f",       "f.html", "f.eml",  "f.mbox",
                              "f.jsonl", "f.csv",  "f.json", "f.txt"};
  fuzz::Choices choices({data, size});
  const std::size_t choice = choices.byte();
  documents::ReadOptions options;
  if (choice % 16 >= 8) options.format = static_cast<documents::Format>(choice % 8);
  const std::string bytes(text_of(choices.bytes(size)));

  const auto found = documents::extract(kNames.at(choice % 8), bytes, options);
  // The only bytes that may yield nothing in silence are those of blank lines.
  if (found.items.empty() && found.skips.empty()) {
    const auto text = documents::decode_text(bytes);
    fuzz::require(text && documents::keywords_of(text->utf8).empty(),
                  "nothing is skipped in silence");
  }
  for (const documents::Item& item : found.items) {
    fuzz::require(!item.name.empty() && documents::is_utf8(item.text),
                  "an item has a name and UTF-8");
    const auto keywords = documents::keywords_of(item.text);
    std::ranges::for_each(keywords, vault::require_valid_keyword);
    if (keywords.empty()) continue;
    fuzz::require(std::ranges::includes(keywords, documents::query_keywords(item.text)),
                  "a text finds itself");
  }
  return 0;
}
