#pragma once

#include "audit/report/report.hpp"
#include "audit/view/fact.hpp"
#include "audit/view/view.hpp"

/// Fills in the two sides that a report shows of each search.
namespace espcks::audit {

/// From the plaintext alone.
SearchReport what_is_allowed(const PlainIndex& index, std::size_t search, const PaperLeakage& paper,
                             const CorrectedLeakage& corrected, LeakageFunction function);

/// From the view alone, which must have the report's searches and rows.
void add_what_was_seen(const View& view, Report& report);

/// Shows a confirmed fact at the row or the search that it is about. `is_allowed` says whether the
/// report's leakage function gives it.
void add_fact(const Fact& fact, bool is_allowed, const PlainIndex& index, Report& report);

}  // namespace espcks::audit
