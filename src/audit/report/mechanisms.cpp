#include "audit/report/mechanisms.hpp"

#include "scheme/base/text.hpp"

namespace espcks::audit {
namespace {

struct Sketch {
  Kind kind;
  std::string_view title;
  std::string_view explanation;
  std::string_view picture;  // a line for each strip: label|box|!telling box
};

constexpr auto kSketches = std::to_array<Sketch>({
    {Kind::wrong_answer, "A search gives a wrong answer",
     "A deletion takes effect only if the s-term has a row for it, that row matches, and the "
     "client "
     "applies it. In the scheme as printed, deleting an x-term alone leaves the old row matching.",
     "Updates|add 1 a|add 1 b|del 1 b\nRows of a, tested for b|!add 1: match\nAnswer|!1"},
    {Kind::filter_bits, "The filter's bits can be read",
     "Setup encrypts an all-zero filter, and each update encrypts the filter again under the same "
     "key. So a cell that changes is a bit that was set.",
     ""},
    {Kind::pair_result, "Each x-term can be tested alone",
     "The server computes each cross-tag of a row, and can read the filter's bits. So it counts "
     "the "
     "x-terms that a failing row holds, though it does not know which words they are.",
     "One cross-tag's bits|!1|!1|!1|!held\nThe other's|1|0|1|not held\nAllowed|no match"},
    {Kind::forward_link, "An update is tied to an earlier search",
     "The server keeps a cross-tag that failed in a search. When a later batch sets its bits, that "
     "batch gave that row one of the searched words.",
     "Its bits at the search|1|0|0\nAfter another batch|1|0|0\nAfter this one|1|!1|!1"},
    {Kind::keyword_equality, "Searches are seen to share a keyword",
     "Between two updates, a keyword always has the same ftoken. So a repeated token is a repeated "
     "keyword, even an x-term.",
     "Tokens of one search|3e|!9c\nOf the next|!9c|d4"},
    {Kind::keyword_presence, "Absent keywords are counted",
     "The server looks up each ftoken in C. One that it does not find is a keyword that was never "
     "added.",
     "Tokens|3e|!9c\nC|17|3e|a0|f2"},
    {Kind::cross_tag_equality, "Cross-tags recur",
     "A cross-tag depends only on the document and the x-term, and not on the s-term. So searches "
     "for a c and for b c show which documents have both a and b, a pair that nobody asked for.",
     "Tags on the rows of a|51|!c8|07\nOn the rows of b|!c8|6d"},
    {Kind::dead_match, "Deleted documents are seen to match",
     "The server tests each row before the user applies the deletions. So it sees matches that the "
     "answer, and TimeDB(q), leave out.",
     "Rows|add 1|del 1\nThe server sees|!match|!match\nAnswer|empty"},
    {Kind::sizes, "Lengths show",
     "An update has an entry for each triple and a counter for each keyword, and a search has a "
     "token for each word. So the server can also tell whether an update's keywords are new.",
     "C before|17|3e\nAfter a known word|a0|f2\nAfter a new word|2b|88|!c1"},
    {Kind::not_simulatable, "The view is unlike a simulated one",
     "A simulator makes a second trace from the corrected leakage alone. A length, an order or a "
     "repeat that only one of the two has is something that the function does not give.",
     "Real|4a|!e7|19|!e7\nSimulated|b3|60|dc|25"},
    {Kind::not_random, "A value is not fresh and uniform",
     "The scheme hides its data only if its keys, nonces and shuffles cannot be guessed. This run "
     "has a bias or a repeat that chance does not explain.",
     "Drawn|!00|!00|7f|!00|!00|c2\nUniform|b3|60|dc|25|91|4e"},
    {Kind::protocol_violation, "A rule of the wire format is broken",
     "Some rules protect only the client, so a server lets them pass. One address with two values, "
     "for example, shows the XOR of two ids.",
     "First sent|addr 3e|!val 51\nSent again|addr 3e|!val c8"},
    {Kind::history_mismatch, "The trace is not of this history",
     "The history fixes the batches, the rows of each search, and which of them match. The trace "
     "has others, so either the workload or the implementation is wrong.",
     "Rows by the history|batch 1|batch 1|!batch 2\nIn the trace|batch 1|batch 1"},
    {Kind::nonconforming, "A message departs from the manual",
     "The keys and the history determine this field, so the audit computed it too. The bytes that "
     "were received are not those.",
     ""},
});

std::vector<Strip> strips_of(std::string_view picture) {
  std::vector<Strip> strips;
  while (!picture.empty()) {
    std::string parts(take_line(picture));
    std::ranges::replace(parts, '|', '\n');
    std::string_view rest = parts;
    Strip& strip = strips.emplace_back(Strip{std::string(take_line(rest))});
    while (!rest.empty()) {
      const std::string_view box = take_line(rest);
      const bool is_telling = box.starts_with('!');
      strip.boxes.push_back({std::string(box.substr(is_telling ? 1 : 0)), is_telling});
    }
  }
  return strips;
}

std::vector<Strip> strips_of(const CellSample& sample) {
  std::vector<Strip> strips{{concat("Setup's cells from ", sample.first)},
                            {concat("Those of batch ", sample.batch)},
                            {"So the bits are"}};
  for (const auto& [before, after] : sample.cells) {
    const bool differs = before != after;
    strips[0].boxes.push_back({to_hex(ByteView(before).first(1))});
    strips[1].boxes.push_back({to_hex(ByteView(after).first(1)), differs});
    strips[2].boxes.push_back({differs ? "1" : "0", differs});
  }
  return strips;
}

/// Up to 16 bytes, from the block in which the two first differ.
std::vector<Strip> strips_of(const Departure& departure) {
  constexpr std::size_t kBytes = 16;
  const Bytes& expected = departure.expected;
  const Bytes& received = departure.received;
  const auto same = std::ranges::mismatch(expected, received).in1 - expected.begin();
  const std::size_t first = static_cast<std::size_t>(same) / kBytes * kBytes;
  const auto strip = [&](const char* label, const Bytes& bytes) {
    Strip made{concat(label, first > 0 ? concat(", from byte ", first) : "")};
    for (std::size_t i = first; i < std::min(first + kBytes, bytes.size()); ++i) {
      made.boxes.push_back(
          {to_hex({&bytes[i], 1}), i >= expected.size() || expected[i] != bytes[i]});
    }
    if (made.boxes.empty()) made.boxes.push_back({"nothing"});
    return made;
  };
  return {strip("Expected", expected), strip("Received", received)};
}

}  // namespace

Mechanism mechanism_of(const Finding& finding, const Report& report) {
  const Sketch& sketch = *std::ranges::find(kSketches, finding.kind, &Sketch::kind);
  if (finding.departure)
    return {sketch.title, sketch.explanation, strips_of(*finding.departure), true};
  if (finding.kind != Kind::filter_bits) {
    return {sketch.title, sketch.explanation, strips_of(sketch.picture)};
  }
  if (report.cell_sample.cells.empty()) {
    return {"The filter is sent in the clear",
            "The baseline does not encrypt its filter. So the server reads each bit, by design.",
            strips_of("The filter|0|0|!1|0|!1|0|0|0")};
  }
  return {sketch.title, sketch.explanation, strips_of(report.cell_sample), true};
}

}  // namespace espcks::audit
