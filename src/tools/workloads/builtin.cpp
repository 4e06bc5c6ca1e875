#include "tools/workloads/builtin.hpp"

#include "scheme/wire/message.hpp"
#include "support/text.hpp"
#include "tools/workloads/reader.hpp"

namespace espcks::audit {
namespace {

/// Enough for a second frame of one-word rows.
constexpr std::size_t kDocuments = wire::rows_per_frame(0) + 4;
/// The first documents have the five common words. That takes their counters past 255.
constexpr std::size_t kWithCommonWords = 300;
/// Each of the 64 wide words has 67 rows, which exactly fill a frame of a 62-word search.
constexpr std::size_t kWithWideWords = wire::rows_per_frame(61) + 1;
/// A batch of this many triples exactly fills its frames of entries, and its frames of cells too.
/// Its filter has more than 2^20 cells.
constexpr std::size_t kLargeFilter = 5 * wire::Entries::kPerFrame;

/// In sorted order, so that a shuffle's bias shows whether or not the client sorts them first.
Words numbered(std::string_view stem, std::size_t count) {
  Words words;
  for (std::size_t i = 0; i < count; ++i) words.push_back(concat(stem, i));
  std::ranges::sort(words);
  return words;
}

Words words_of(std::size_t document) {
  Words words{"all", concat("own", document)};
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
  workload.push_back({StepKind::search, "", std::move(words)});
}

void append_small_part(Workload& workload) {
  append(workload, R"(
    search early
    add a fig kiwi lime
    add b fig kiwi plum
    add c fig lime
    add d kiwi lime plum pear
    add e kiwi lime pear
    add g brief)");
  // Words that a client must neither fold, normalise, trim nor cut, nor take for anything else.
  const Words odd{"constructor",
                  "__proto__",
                  "null",
                  "007",
                  "7",
                  "Fig",
                  "caf\u00e9",
                  "cafe\u0301",
                  "\u5317\u4eac",
                  "\U0001F34B",
                  " a \"b\"\\",
                  "#1",
                  {"a\0b\n", 4},
                  std::string(300, 'w'),
                  std::string(UINT16_MAX, 'w')};
  for (const std::string& word : odd) workload.push_back({StepKind::add, "odd", {word}});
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

/// Sizes around the smallest filter, and batch numbers past 255.
void append_small_batches(Workload& workload) {
  for (const std::size_t size : {1U, 63U, 64U, 65U, 66U}) {
    workload.push_back({StepKind::add, concat("size", size), numbered("n", size)});
    workload.push_back({StepKind::commit});
  }
  workload.insert(workload.end(), 256, {StepKind::commit});
  append(workload, "search n0 n1");
}

/// One batch of exactly `triples` triples, and searches with every number of terms.
void append_large_part(Workload& workload, std::size_t triples) {
  const std::size_t first = workload.size();
  for (std::size_t d = 0; d < kDocuments; ++d) {
    workload.push_back({StepKind::add, concat("doc", d), words_of(d)});
    triples -= workload.back().words.size();
  }
  // The documents that are searched or deleted later get no filler.
  constexpr std::size_t kWithFiller = 3500;
  for (std::size_t i = 0; i < triples; ++i) {
    Step& document = workload[first + kWithCommonWords + i % kWithFiller];
    document.words.push_back(concat("filler", i / kWithFiller));
  }
  search(workload, {"all"});
  // The counts are 67 and 285. A client that compares only their low bytes takes the wrong s-term.
  search(workload, {"all", "common1", "wide1"});
  for (std::size_t n = 2; n <= 5; ++n) search(workload, numbered("common", n));
  search(workload, {"common2", "common3", "common4", "all"});
  search(workload, numbered("wide", 62));
  for (std::size_t n = 2; n <= wire::kMaxTerms; ++n) {
    Words words = numbered("wide", n - 1);
    words.push_back(concat("own", n));
    search(workload, words);
  }
}

/// Adds just enough new keywords that the list of counters, C, exactly fills a frame.
void append_glossary(Workload& workload, UpdatePolicy policy) {
  std::set<std::string> known;
  for (const auto& batch : make_history(workload, policy).batches) {
    for (const scheme::Triple& triple : batch) known.insert(triple.w);
  }
  workload.push_back(
      {StepKind::add, "glossary", numbered("term", wire::Counts::kPerFrame - known.size())});
}

void append_changes(Workload& workload, UpdatePolicy policy) {
  for (const std::size_t d : {10U, 66U, 210U, 4000U}) {
    workload.push_back({StepKind::del, concat("doc", d), words_of(d)});
  }
  append(workload, R"(
    del a fig kiwi lime
    del d plum          # a part of a document
    add c kiwi          # a word that this row was tested for
    add f fig fig new
    del g brief         # a keyword's last document
    # R2 tidies the rest, which `paper` gets as written.
    add b fig           # a pair that is present
    del b pear          # pairs that were never added
    del ghost fig gone
    del e pear pear
    add h twice twice flip
    del h twice flip flop
    add h flip flop)");
  append_glossary(workload, policy);
  append(workload, R"(
    search fig kiwi lime
    search pear plum
    search all
    search common0 common1 common2
    search fig
    search pear
    search brief
    search gone fig
    search twice
    search flip
    search flop)");
  Words widest = numbered("wide", wire::kMaxTerms);
  widest.push_back(widest.front());  // which counts once
  search(workload, widest);          // deletions in its second frame
  append(workload, R"(
    add a fig kiwi last # an id comes back, and C takes a second frame
    search fig kiwi
    search fig lime
    search own10)");
}

Workload one_wide_search() {
  const Words words = numbered("w", 32);
  return {{StepKind::add, "a", words}, {StepKind::add, "b", words}, {StepKind::search, "", words}};
}

}  // namespace

Workload builtin_workload(scheme::Profile profile) {
  // Any other profile sends its whole filter with each batch.
  const bool has_cheap_batches = profile == scheme::Profile::repaired;
  Workload workload;
  append_small_part(workload);
  if (has_cheap_batches) append_small_batches(workload);
  append(workload, "commit\nsearch kiwi fig");
  append_large_part(workload, has_cheap_batches ? kLargeFilter : 2 * wire::Entries::kPerFrame);
  append_changes(workload, update_policy_of(profile));
  return workload;
}

std::vector<Restart> starts_with_many_nonces() {
  Workload nonces = one_wide_search();
  nonces.insert(nonces.end(), 16, {StepKind::commit});
  return {{nonces, 64}, {nonces, 65}, {nonces, 66}};
}

Restart many_empty_batches() {
  Workload workload(256, {StepKind::commit});
  append(workload, "add a fig kiwi\nsearch fig kiwi");
  return {workload};
}

Restart large_capacity() { return {one_wide_search(), kLargeFilter}; }

std::vector<Restart> restarts_for(scheme::Profile profile) {
  std::vector<Restart> restarts = starts_with_many_nonces();
  if (profile == scheme::Profile::paper)
    restarts.insert(restarts.end(), {many_empty_batches(), large_capacity()});
  return restarts;
}

}  // namespace espcks::audit
