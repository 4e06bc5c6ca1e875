#pragma once

#include "audit/report/claims.hpp"

namespace espcks::audit {

using Table = std::vector<std::vector<std::string>>;
/// Aligned columns that are safe to print to a terminal.
std::string render_table(const Table& table);

/// One line on what was run.
std::string summary_of(std::span<const Report> reports);

/// For each claim, how each report leaves it.
std::vector<std::vector<Claim>> claims_side_by_side(std::span<const Report> reports);
/// The verdicts that occur.
std::set<Verdict> verdicts_in(std::span<const Report> reports);

// Each takes one report, or several profiles' reports on one workload.
std::string render_text(std::span<const Report> reports);
std::string render_json(std::span<const Report> reports);
/// One page that needs no other file.
std::string render_html(std::span<const Report> reports);

}  // namespace espcks::audit
