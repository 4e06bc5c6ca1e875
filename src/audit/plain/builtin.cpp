#include "audit/plain/builtin.hpp"

#include "scheme/base/text.hpp"
#include "scheme/wire/message.hpp"

namespace espcks::audit {
namespace {

using Kind = Step::Kind;

/// Enough for a second frame of one-word rows and of C, and a third of entries.
constexpr std::size_t kDocuments = wire::rows_per_frame(0) + 4;
/// The first documents have the five common words. That takes their counters past 255.
constexpr std::size_t kWithCommonWords = 300;
/// Each of the 64 wide words has 67 rows, which exactly fill a frame of a 62-word search.
constexpr std::size_t kWithWideWords = wire::rows_per_frame(61) + 1;

/// In sorted order, so that a shuffle's bias shows whether or not the client sorts them first.
Words numbered(std::string_view stem, std::size_t count) {
  Words words;
  for (std::size_t i = 0; i < count; ++i) words.push_back(concat(stem, i));
  std::ranges::sort(words);
  return words;
}

Words words_of(std::size_t document) {
  Words words{"all", concat("own", document), concat("other", document)};
  for (std::size_t k = 0; k < 5 && document < kWithCommonWords; ++k) {
    if (document % 20 != k) words.push_back(concat("common", k));
  }
  for (std::size_t k = 0; k < wire::kMaxTerms && document < kWithWideWords; ++k) {
    if (document != k % 8) words.push_back(concat("wide", k));
  }
  return words;
}

void append(Workload& workload, std::string_view text) {
  for (Step& step : parse_workload(text)) workload.push_back(std::move(step));
}

void search(Workload& workload, Words words) {
  workload.push_back({Kind::search, "", std::move(words)});
}

void append_small_part(Workload& workload) {
  append(workload, R"(
    search early
    add a fig kiwi lime
    add b fig kiwi plum
    add c fig lime
    add d kiwi lime plum pear
    add e kiwi lime pear)");
  // Words that a client must neither fold, normalise, trim nor cut, nor take for anything else.
  const Words odd{"constructor", "__proto__",          "null",       "007",          "7",
                  "Fig",         "caf\u00e9",          "cafe\u0301", "\u5317\u4eac", "\U0001F34B",
                  " a \"b\"\\",  std::string(300, 'w')};
  for (const std::string& word : odd) workload.push_back({Kind::add, "odd", {word}});
  append(workload, R"(
    search fig kiwi lime
    search lime fig kiwi fig    # again, with a repeated word
    search plum lime            # its s-term shares a document with the last one
    search plum pear            # a tie
    search pear kiwi
    search fig never
    search never nor
    search fig)");
  search(workload, odd);
}

void append_large_part(Workload& workload) {
  for (std::size_t d = 0; d < kDocuments; ++d) {
    workload.push_back({Kind::add, concat("doc", d), words_of(d)});
  }
  search(workload, {"all"});
  search(workload, {"all", "common1", "wide1"});  // 67 is less than 285, but not in the low byte
  for (std::size_t n = 2; n <= 5; ++n) search(workload, numbered("common", n));
  search(workload, {"common2", "common3", "common4", "all"});
  search(workload, numbered("wide", 62));
  for (std::size_t n = 2; n <= wire::kMaxTerms; ++n) {
    Words words = numbered("wide", n - 1);
    words.push_back(concat("own", n));
    search(workload, words);
  }
}

void append_changes(Workload& workload) {
  for (const std::size_t d : {10U, 66U, 210U, 4000U}) {
    workload.push_back({Kind::del, concat("doc", d), words_of(d)});
  }
  append(workload, R"(
    del a fig kiwi lime
    del d plum          # a part of a document
    add c kiwi          # a word that this row was tested for
    add f fig fig new
    search fig kiwi lime
    search pear plum
    search all
    search common0 common1 common2)");
  search(workload, numbered("wide", wire::kMaxTerms));  // deletions in its second frame
  append(workload, R"(
    add a fig kiwi      # an id comes back
    search fig kiwi
    search fig lime
    search own10)");
}

}  // namespace

Workload builtin_workload(std::size_t empty_batches) {
  Workload workload;
  append_small_part(workload);
  workload.insert(workload.end(), empty_batches, {Kind::commit});
  append(workload, "search kiwi fig");
  append_large_part(workload);
  append_changes(workload);
  return workload;
}

Workload restart_workload() {
  const Words words = numbered("w", 32);
  Workload workload{{Kind::add, "a", words}, {Kind::add, "b", words}, {Kind::search, "", words}};
  workload.insert(workload.end(), 16, {Kind::commit});
  return workload;
}

}  // namespace espcks::audit
