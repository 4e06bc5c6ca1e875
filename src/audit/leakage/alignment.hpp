#pragma once

#include "audit/history/plain_index.hpp"
#include "audit/view/view.hpp"

/// Checks that a view is of the history that it should have come from. It is aligned if it has the
/// same batches, searches and rows, so that each row of the view stands for one of the plaintext.
namespace espcks::audit {

/// The first way in which the view is not aligned. The two checks below need an aligned view.
std::optional<Finding> find_misalignment(const View& view, const PlainIndex& index);

/// Compares each match bit with the plaintext. Returns the rows that matched by an error of the
/// Bloom filter. If those are too many for chance, they are a finding and none is returned.
std::vector<RowIndex> check_matches(const View& view, const PlainIndex& index, Findings& findings);

/// Compares the documents stored and fetched with the ids added and the answers.
void check_documents(const View& view, const PlainIndex& index, Findings& findings);

/// What the user makes of a search's matching rows.
std::set<scheme::Id> answer_from(const PlainPlan& plan,
                                 const std::function<bool(std::size_t row)>& matches);

}  // namespace espcks::audit
