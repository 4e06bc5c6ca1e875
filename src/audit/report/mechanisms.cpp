#include "audit/report/mechanisms.hpp"

#include <algorithm>

#include "support/text.hpp"

namespace espcks::audit {
namespace {

/// In the order of `Kind`.
constexpr auto kMechanisms = std::to_array<Mechanism>({
    {"A search gives a wrong answer",
     "A deletion takes effect only if the s-term has a row for it, that row matches, and the "
     "client applies it. In the scheme as printed, deleting an x-term alone leaves the old row "
     "matching."},
    {"The filter's bits can be read",
     "Cell l of xtagBF is F(msk, BF[l]||l), with no randomness. Setup encrypts an all-zero BF, and "
     "each update encrypts BF again under the same msk. So a cell that equals Setup's is a 0, and "
     "one that differs is a 1."},
    {"Each x-term can be tested alone",
     "The server computes each cross-tag of a row and its k positions itself, and can read those "
     "bits. So it counts the x-terms that a failing row holds, where the paper's Section 5.4 says "
     "that it learns only the final result. Each row is shuffled, so one search does not show "
     "which word a cross-tag stands for, or whether two rows hold the same one."},
    {"An update is tied to an earlier search",
     "The server keeps a cross-tag that failed in a search. When a later batch sets its bits, that "
     "batch gave that row one of the searched words. This needs an update that writes a triple "
     "which a search tested while it was absent, so it cannot happen if every edit takes a new "
     "id."},
    {"Searches are seen to share a keyword",
     "Between two updates, a keyword always has the same ftoken. So a repeated token is a repeated "
     "keyword, even an x-term."},
    {"Absent keywords are counted",
     "The server looks up each ftoken in C. One that it does not find is a keyword that was never "
     "added."},
    {"Cross-tags recur",
     "A cross-tag depends only on the document and the x-term, and not on the s-term. So the "
     "queries (a, c) and (b, c) show which documents have both a and b, a pair that nobody asked "
     "for. And a cross-tag of a row that matched is known to be held wherever it recurs."},
    {"Deleted documents are seen to match",
     "The server tests each row before the user applies the deletions. So it sees matches that the "
     "answer, and TimeDB(q), leave out. They can show which deletion cancelled which addition, "
     "which is what Type-II backward privacy is meant to hide."},
    {"Lengths show",
     "An update has an entry for each triple and a counter for each keyword, and a search has a "
     "token for each word. So the server can also tell whether an update's keywords are new. The "
     "number of triples is a leak only if a batch counts as one update."},
    {"An upload keeps the order of its triples",
     "The server sees where in its batch each row's entry stood. Entries that are close together "
     "are of one document, and their order is that of its words. This is beyond the paper's "
     "function only if a batch has one timestamp. With one for each triple, Upd(q) gives it."},
    {"The view is unlike a simulated one",
     "A simulator makes a second trace from the corrected leakage alone. A length, an order or a "
     "repeat that only one of the two has is something that the function does not give."},
    {"A value is not fresh and uniform",
     "The scheme hides its data only if its keys, nonces and shuffles cannot be guessed. This run "
     "has a bias or a repeat that chance does not explain."},
    {"A rule of the wire format is broken",
     "Some rules protect only the client, so a server lets them pass. One address with two values, "
     "for example, shows the XOR of two ids."},
    {"The trace is not of this history",
     "The history fixes the batches, the rows of each search, and which of them match. The trace "
     "has others, so either the workload or the implementation is wrong."},
    {"A message departs from the manual",
     "The manual fixes this part of the conversation, so the audit worked it out too. The command "
     "sent something else."},
});
static_assert(kMechanisms.size() == static_cast<std::size_t>(Kind::nonconforming) + 1);

}  // namespace

Mechanism mechanism_of(Kind kind, scheme::Profile profile) {
  if (kind == Kind::filter_bits && profile == scheme::Profile::odxt) {
    return {"The filter is sent in the clear",
            "The baseline does not encrypt its filter. So the server reads each bit, by design."};
  }
  return kMechanisms.at(static_cast<std::size_t>(kind));
}

Pictures pictures_of(const Finding& finding) {
  if (!finding.departure) return finding.pictures;
  constexpr std::size_t kBytes = 16;
  const Bytes& expected = finding.departure->expected;
  const Bytes& received = finding.departure->received;
  const auto same = std::ranges::mismatch(expected, received).in1 - expected.begin();
  const std::size_t first = static_cast<std::size_t>(same) / kBytes * kBytes;
  const auto row_of_bytes = [&](const char* label, const Bytes& bytes) {
    PictureRow made{label};
    for (std::size_t i = first; i < std::min(first + kBytes, bytes.size()); ++i) {
      made.boxes.push_back(
          {to_hex({&bytes[i], 1}), i >= expected.size() || expected[i] != bytes[i]});
    }
    if (made.boxes.empty()) made.boxes.push_back({"nothing"});
    return made;
  };
  return {{concat("The field, from byte ", first, " on."),
           {row_of_bytes("Expected", expected), row_of_bytes("Received", received)}}};
}

}  // namespace espcks::audit
