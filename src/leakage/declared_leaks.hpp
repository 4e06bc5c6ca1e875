#pragma once

#include "leakage/report.hpp"

/// The ways in which the corrected function itself breaks pair privacy and forward privacy. Each of
/// these returns the first case in a run, if there is one, as the evidence for a verdict.
namespace espcks::audit {

/// The paper defines this leak for the pairs (w_1, w_i) of one query. So the case is a row that
/// fails a search of three or more words, and that equal cross-tags show to have one of those
/// x-terms.
std::optional<Finding> pair_shown_across_searches(const Report& report);

/// Unless C is padded, its length shows whether a batch has a new keyword.
std::optional<Finding> new_keywords_shown_after_a_search(const Report& report);

/// R2 sends nothing for a word that the document has already, and all its words for a new one.
std::optional<Finding> edit_shown_by_its_size(const Report& report);

}  // namespace espcks::audit
