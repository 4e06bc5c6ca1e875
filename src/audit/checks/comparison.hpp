#pragma once

#include "audit/report/report.hpp"
#include "audit/seen/observers.hpp"

/// Fills in the two sides that a report shows of each search.
namespace espcks::audit {

/// From the plaintext alone.
SearchReport what_is_allowed(const PlainIndex& index, std::size_t search, const PaperLeakage& paper,
                             const CorrectedLeakage& corrected, LeakageFunction function);

/// From the view alone, which must have the report's searches and rows.
void add_what_was_seen(const View& view, Report& report);
void add_fact(const Fact& fact, Report& report);

}  // namespace espcks::audit
