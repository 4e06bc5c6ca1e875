#pragma once

#include "tools/attack/solver/candidates.hpp"
#include "tools/attack/solver/known_documents.hpp"

/// The rules that narrow an s-term, whatever the x-terms are. `s_terms` has each search's unknown.
namespace espcks::audit::attack {

/// In each batch, a word's rows in known documents must fit its number of rows.
void fit_row_counts(const KnownDocuments& known, const Observations& seen,
                    const std::vector<Unknown>& s_terms, Candidates& candidates);

/// Where two searches share an x-term, equal cross-tags show how many of one's results have the
/// other's s-term. The known ones among those results must fit that number.
/// Reads the channel cross-tag-equality.
void fit_shared_rows(const KnownDocuments& known, const Observations& seen,
                     const std::vector<Unknown>& s_terms, Candidates& candidates);

}  // namespace espcks::audit::attack
