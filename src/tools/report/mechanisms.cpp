#include "tools/report/mechanisms.hpp"

#include <algorithm>

namespace espcks::audit {
namespace {

constexpr auto kMechanisms = std::to_array<Mechanism>({
    {FindingKind::wrong_answer, "A search gives a wrong answer",
     "A deletion takes effect only if the s-term has a row for it, that row matches, and the "
     "client applies it. In the scheme as printed, deleting an x-term alone leaves the old row "
     "matching."},
    {FindingKind::filter_bits, "The filter's bits can be read",
     "Cell l of xtagBF is F(msk, BF[l]||l), with no randomness. Setup encrypts an all-zero BF, and "
     "each update encrypts BF again under the same msk. So a cell that equals Setup's is a 0, and "
     "one that differs is a 1."},
    {FindingKind::pair_result, "Each x-term can be tested alone",
     "The server computes each cross-tag of a row and its k positions itself, and can read those "
     "bits. So it counts the x-terms that a failing row holds, where the paper's Section 5.4 says "
     "that it learns only the final result. Each row is shuffled, so one search does not show "
     "which word a cross-tag stands for, or whether two rows hold the same one."},
    {FindingKind::forward_link, "An update is tied to an earlier search",
     "The server keeps a cross-tag that failed in a search. When a later batch sets its bits, that "
     "batch gave that row one of the searched words. This needs an update that writes a triple "
     "which a search tested while it was absent, so it cannot happen if every edit takes a new "
     "id."},
    {FindingKind::keyword_equality, "Searches are seen to share a keyword",
     "Between two updates, a keyword always has the same ftoken. So a repeated token is a repeated "
     "keyword, even an x-term."},
    {FindingKind::keyword_presence, "Absent keywords are counted",
     "The server looks up each ftoken in C. One that it does not find is a keyword that was never "
     "added."},
    {FindingKind::cross_tag_equality, "Cross-tags recur",
     "A cross-tag depends only on the document and the x-term, and not on the s-term. So the "
     "queries (a, c) and (b, c) show which documents have both a and b, a pair that nobody asked "
     "for. And a cross-tag of a row that matched is known to be held wherever it recurs."},
    {FindingKind::dead_match, "Deleted documents are seen to match",
     "The server tests each row before the user applies the deletions. So it sees matches that the "
     "answer, and TimeDB(q), leave out. They can show which deletion cancelled which addition, "
     "which is what Type-II backward privacy is meant to hide."},
    {FindingKind::sizes, "Lengths show",
     "An update has an entry for each triple and a counter for each keyword, and a search has a "
     "token for each word. So the server can also tell whether an update's keywords are new. The "
     "number of triples is a leak only if a batch counts as one update."},
    {FindingKind::upload_order, "An upload keeps the order of its triples",
     "The server sees where in its batch each row's entry stood. Entries that are close together "
     "are of one document, and their order is that of its words. This is beyond the paper's "
     "function only if a batch has one timestamp. With one for each triple, Upd(q) gives it."},
    {FindingKind::not_simulatable, "The view is unlike a simulated one",
     "A simulator makes a second trace from the corrected leakage alone. A length, an order or a "
     "repeat that only one of the two has is something that the function does not give."},
    {FindingKind::not_random, "A value is not fresh and uniform",
     "The scheme hides its data only if its keys, nonces and shuffles cannot be guessed. This run "
     "has a bias or a repeat that chance does not explain."},
    {FindingKind::protocol_violation, "A rule of the wire format is broken",
     "Some rules protect only the client, so a server lets them pass. One address with two values, "
     "for example, shows the XOR of two ids."},
    {FindingKind::history_mismatch, "The trace is not of this history",
     "The history fixes the batches, the rows of each search, and which of them match. The trace "
     "has others, so either the workload or the implementation is wrong."},
    {FindingKind::nonconforming, "A message departs from the manual",
     "The manual fixes this part of the conversation, so the audit worked it out too. The command "
     "sent something else."},
});

}  // namespace

Mechanism mechanism_of(FindingKind kind, scheme::Profile profile) {
  if (kind == FindingKind::filter_bits && profile == scheme::Profile::odxt) {
    return {kind, "The filter is sent in the clear",
            "The baseline does not encrypt its filter. So the server reads each bit, by design."};
  }
  const auto* known = std::ranges::find(kMechanisms, kind, &Mechanism::kind);
  return known != kMechanisms.end() ? *known : Mechanism{kind, "An observer finds a leak"};
}

}  // namespace espcks::audit
