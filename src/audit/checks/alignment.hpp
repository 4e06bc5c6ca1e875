#pragma once

#include "audit/plain/plain_index.hpp"
#include "audit/report/report.hpp"
#include "audit/seen/view.hpp"

/// Lays a view beside the history that it should have come from.
namespace espcks::audit {

/// The first way in which the view's batches, searches or rows are not those of the history.
/// Rows are compared with Upd(q). The other functions here need there to be none.
std::optional<Finding> find_misalignment(const View& view, const PlainIndex& index);

/// Compares each match bit with the plaintext. Surplus matches are false positives, unless there
/// are too many.
std::vector<FalsePositive> check_matches(const View& view, const PlainIndex& index,
                                         Findings& findings);

/// Compares the documents stored and fetched with the ids added and the answers.
void check_documents(const View& view, const PlainIndex& index, Findings& findings);

/// What the user makes of a search's matching rows.
std::set<scheme::Id> answer_from(const PlainPlan& plan,
                                 const std::function<bool(std::size_t row)>& matches);

}  // namespace espcks::audit
