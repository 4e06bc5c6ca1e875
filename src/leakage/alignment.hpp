#pragma once

#include "leakage/history/plain_index.hpp"
#include "leakage/view/view.hpp"

/// Checks that a view is of the history that it should have come from. It is aligned if it has the
/// same batches, searches and rows, so that each row of the view stands for one of the plaintext.
namespace espcks::audit {

/// Whether the view is aligned, which the two checks below need. If not, it notes the first way.
bool check_alignment(const View& view, const PlainIndex& index, Findings& findings);

/// Compares each match bit with the plaintext. Returns the rows that matched by an error of the
/// Bloom filter. If those are too many for chance, they are a finding and none is returned.
std::vector<RowIndex> check_matches(const View& view, const PlainIndex& index, Findings& findings);

/// Compares the documents stored and fetched with the ids added and the answers.
void check_documents(const View& view, const PlainIndex& index, Findings& findings);

}  // namespace espcks::audit
