#pragma once

#include "audit/report/claims.hpp"
#include "audit/report/page.hpp"

namespace espcks::audit {

/// Its number of findings, as a sentence.
std::string verdict_sentence(const Report& report);
/// What a reader should conclude about one profile of a comparison.
std::string comparison_sentence(const Report& report);
/// One line on what was run.
std::string summary_of(std::span<const Report> reports);

/// For each claim, how each report leaves it.
std::vector<std::vector<Claim>> claims_side_by_side(std::span<const Report> reports);
/// The verdicts that occur.
std::set<Verdict> verdicts_in(std::span<const Report> reports);

// Each takes one report, or several profiles' reports on one workload.
std::string render_text(std::span<const Report> reports, bool with_rows = false);
std::string render_json(std::span<const Report> reports);
/// JUnit XML: a suite for each report, and a case for each verdict.
std::string render_junit(std::span<const Report> reports);
/// One page that needs no other file.
std::string render_html(std::span<const Report> reports);

}  // namespace espcks::audit
