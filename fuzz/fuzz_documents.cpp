// Every reader of documents, and the keyword rule behind them. The first byte names the file.
#include <algorithm>

#include "fuzz/fuzz.hpp"
#include "scheme/party/bookkeeping.hpp"
#include "support/text.hpp"
#include "tools/common/unicode/encoding.hpp"
#include "vault/documents/extract.hpp"
#include "vault/documents/keywords.hpp"
#include "vault/documents/query_log.hpp"

using namespace espcks;
using documents::keywords_of;

namespace {

void require_found(const documents::Extraction& found, std::string_view text, const char* rule) {
  std::string all;
  for (const documents::Item& item : found.items) all += item.text + ".\n";
  fuzz::require(std::ranges::includes(keywords_of(all), keywords_of(text)), rule);
}

/// Whatever comes before and after it in a message, a plain-text part keeps its words.
void check_plain_part(std::string_view bytes) {
  const std::string boundary = "\n--=_boundary";
  if (bytes.find("_boundary") != std::string_view::npos) return;
  std::string words(bytes.substr(0, 200));
  std::ranges::replace_if(words, [](char c) { return c < ' ' || c > '~'; }, '\n');
  const std::string message = concat(
      "Content-Type: multipart/mixed; boundary=\"=_boundary\"\n", boundary, "\n", bytes, "\n",
      boundary, "\nContent-Type: text/plain\n\n", words, boundary, "\n", bytes, boundary, "--\n");
  require_found(documents::extract({"f.eml"}, message, {}), words, "a plain-text part is found");
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  constexpr std::array kNames{"f",       "f.html", "f.eml",  "f.mbox",
                              "f.jsonl", "f.csv",  "f.json", "f.txt"};
  fuzz::Choices choices({data, size});
  const std::size_t choice = choices.byte();
  documents::ReadOptions options;
  if (choice % 16 >= 8) options.format = static_cast<documents::Format>(choice % 8);
  const documents::Input file{kNames.at(choice % 8), choice % 32 < 16};
  const std::string bytes(text_of(choices.bytes(size)));

  const auto found = documents::extract(file, bytes, options);
  const auto text = decode_text(bytes);
  fuzz::require(!text || is_utf8(text->utf8), "decoded text is UTF-8");
  // The only bytes that may yield nothing in silence are those of blank lines.
  if (found.items.empty() && found.skips.empty()) {
    fuzz::require(text && keywords_of(text->utf8).empty(), "nothing is skipped in silence");
  }
  for (const documents::Item& item : found.items) {
    fuzz::require(!item.name.empty() && is_utf8(item.text), "an item has a name and UTF-8");
    const auto keywords = keywords_of(item.text);
    std::ranges::for_each(keywords, party::require_valid_keyword);
    if (keywords.empty()) continue;
    fuzz::require(std::ranges::includes(keywords, documents::query_keywords(item.text)),
                  "a text finds itself");
  }
  if (choice % 8 == 2) check_plain_part(bytes);
  if (documents::QueryLog log;
      text && fuzz::accepts([&] { log = documents::read_query_log(text->utf8, 100); })) {
    fuzz::require(is_utf8(log.queries), "a log's queries are UTF-8");
    fuzz::require(!log.reading.empty() || log.queries == text->utf8,
                  "no part of a log is left out in silence");
  }
  return 0;
}
