#include "tools/gate/small_histories.hpp"

#include "support/text.hpp"
#include "tools/workloads/reader.hpp"

namespace espcks::audit {
namespace {

using Histories = std::vector<SmallHistory>;

void add_basics(Histories& histories) {
  const auto add = [&](const char* name, const std::string& steps, bool needs_paper = false) {
    histories.push_back({name, parse_workload(replaced(steps, "; ", "\n")), true, needs_paper});
  };
  add("one-triple", "add 1 a");
  add("one-word", "add 1 a; add 2 a; search a");
  add("two-words", "add 1 a b; add 2 a; add 3 b; add 4 b; search a b");
  add("three-words", "add 1 a b c; add 2 a b; add 3 b c; add 4 c; search a b c");
  add("empty-index", "search a; search a b");
  add("empty-batch", "commit; add 1 a; commit; commit; search a");
  add("second-batch", "add 1 a b; search a b; add 2 a b; add 3 c; search a b; search c");
  add("deletion", "add 1 a b; add 2 a b; commit; del 1 a b; search a b; del 2 a b; search a");
  add("id-added-again", "add 1 a b; commit; del 1 a b; commit; add 1 a b; search a b");
  add("repeated-word", "add 1 a b; add 2 b; search a b a; search b b");
  add("pair-added-twice", "add 1 a a b; commit; add 1 a; search a; search a b", true);
  add("absent-pair-deleted", "add 1 a; del 1 b; del 2 a; search a; search b", true);
}

/// `counts` has the number of documents of each word of a query, in the order in which it is asked.
/// A client may go through the words in that order or in sorted order. So the query is asked with
/// three sets of words, in which each place of the query has each rank once.
Workload query_with_counts(const std::array<std::size_t, 3>& counts) {
  Workload workload;
  Workload searches;
  for (std::size_t turn = 0; turn < counts.size(); ++turn) {
    Step& search = searches.emplace_back(Step{StepKind::search});
    for (std::size_t place = 0; place < counts.size(); ++place) {
      search.words.push_back(concat("q", turn, "w", (place + turn) % counts.size()));
      for (std::size_t document = 1; document <= counts.at(place); ++document)
        workload.push_back({StepKind::add, concat(document), {search.words.back()}});
    }
  }
  workload.insert(workload.end(), searches.begin(), searches.end());
  return workload;
}

void add_choices_of_s_term(Histories& histories) {
  const auto add = [&](const char* name, const std::array<std::size_t, 3>& counts) {
    histories.push_back({name, query_with_counts(counts)});
  };
  add("rarest-word-first", {1, 3, 2});
  add("rarest-word-middle", {2, 1, 3});
  add("rarest-word-last", {3, 2, 1});
  add("counts-9-and-10", {10, 9, 11});
  add("absent-word-first", {0, 1, 2});
  add("absent-word-middle", {1, 0, 2});
  add("absent-word-last", {1, 2, 0});
  add("two-absent-words", {0, 1, 0});
  add("tie-first-and-middle", {1, 1, 2});
  add("tie-first-and-last", {1, 2, 1});
  add("tie-middle-and-last", {2, 1, 1});
  add("tie-of-all", {2, 2, 2});
}

/// Each word is in a document of its own, and in one that has them all. It is searched for alone.
/// The last search has all the words, so that they are x-terms too.
Workload each_word_apart(const Words& words) {
  Workload workload;
  for (const std::string& word : words)
    workload.push_back({StepKind::add, concat(workload.size()), {word}});
  workload.push_back({StepKind::add, "all", words});
  for (const std::string& word : words) workload.push_back({StepKind::search, "", {word}});
  workload.push_back({StepKind::search, "", words});
  return workload;
}

/// "fig" itself, and each character before, inside and after it.
Words around_a_word(const Words& characters) {
  Words words{"fig"};
  for (const std::string& c : characters)
    words.insert(words.end(), {c + "fig", "f" + c + "ig", "fig" + c});
  return words;
}

/// Keywords that text libraries strip, fold, stop at or take for something else.
void add_keywords(Histories& histories) {
  const auto add = [&](const char* name, const Words& words) {
    histories.push_back({concat("keyword-", name), each_word_apart(words)});
  };
  using namespace std::string_literals;
  add("not-ascii", {"caf\u00e9", "\u5317\u4eac", "\U0001F34B", "\uFF21"});
  add("byte-order-mark", around_a_word({"\uFEFF"}));
  add("white-space", around_a_word({" ", "\t", "\u00A0", "\u3000"}));
  add("line-ends", around_a_word({"\n", "\r", "\u0085", "\u2028"}));
  add("zero-byte", {"fig", "fig\0"s, "fig\0a"s, "fig\0b"s});
  add("control-codes", around_a_word({"\x1a", "\x1f", "\x7f"}));
  add("invisible", around_a_word({"\u00AD", "\u200B", "\u200D", "\uFE0F"}));
  add("not-characters", around_a_word({"\uFFFD", "\uFFFE", "\uFFFF"}));
  add("case", {"fig", "Fig", "FIG", "stra\u00dfe", "strasse", "\u0130", "\u03c3", "\u03c2"});
  add("normal-forms", {"caf\u00e9", "cafe\u0301", "cafe", "\uFB01g", "fig", "\u212B", "\u00C5"});
  add("escapes", {"a\"b", "a\\b", "\\u0041", "%41", "&#65;", "A", "a+b", "a,b", "a|b", "#1", "*"});
  add("numbers", {"7", "007", "7.0", "0", "-0", "1e3", "1000", "0x10"});
  add("reserved-names", {"__proto__", "constructor", "toString", "null", "undefined", "true"});
  add("lengths", {"w", std::string(255, 'w'), std::string(256, 'w'), std::string(257, 'w')});
}

/// Mistakes that need a few dozen triples to show for certain.
void add_longer_ones(Histories& histories) {
  const auto documents_with = [](const Words& words, std::size_t count) {
    Workload workload;
    for (std::size_t d = 1; d <= count; ++d) workload.push_back({StepKind::add, concat(d), words});
    workload.push_back({StepKind::search, "", words});
    return workload;
  };
  histories.push_back(
      {"ten-words", documents_with({"j", "i", "h", "g", "f", "e", "d", "c", "b", "a"}, 1)});
  // Joined with their counters, "a" and 11 read as "a1" and 1 do.
  histories.push_back({"word-ends-in-a-digit", documents_with({"a", "a1"}, 11)});
  // Most ids differ from one another in a single byte.
  histories.push_back({"similar-ids", documents_with({"a"}, 120)});
}

}  // namespace

std::vector<SmallHistory> small_histories() {
  Histories histories;
  add_basics(histories);
  add_choices_of_s_term(histories);
  add_keywords(histories);
  add_longer_ones(histories);
  return histories;
}

Workload many_shuffles() {
  constexpr std::size_t kRowsOfEachSearch = 24;
  constexpr std::size_t kRepeats = 4;
  const Words words{"w0", "w1", "w2", "w3", "w4"};
  Workload workload;
  for (std::size_t d = 0; d < kRowsOfEachSearch; ++d)
    workload.push_back({StepKind::add, concat(d), words});
  for (std::ptrdiff_t terms = 3; terms <= std::ssize(words); ++terms)
    workload.insert(workload.end(), kRepeats,
                    {StepKind::search, "", {words.begin(), words.begin() + terms}});
  return workload;
}

}  // namespace espcks::audit
