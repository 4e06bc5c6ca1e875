#pragma once

#include "leakage/verdict.hpp"
#include "tools/report/page.hpp"

/// The words that the text, the page and JUnit have in common.
namespace espcks::audit {

/// The value in JSON, which programs rely on.
std::string_view name_of(Verdict verdict);
/// What a person reads in its place.
std::string_view words_for(Verdict verdict);

/// In flags and in JSON, "paper" is both a profile and a function. People read these instead.
/// The scheme that ran, such as "as printed".
std::string words_for(const Report& report);
std::string words_for(LeakageFunction function);

/// "3 cases, in 2 of 9 rows".
std::string cases_of(const Finding& finding);
/// Its number of findings, as a sentence.
std::string verdict_sentence(const Report& report);
/// What a reader should conclude about one profile of a comparison.
std::string comparison_sentence(const Report& report);

/// The table of verdicts with its key, and what was run.
void write_verdicts(Page& page, std::span<const Report> reports);
void write_evidence(Page& page, std::span<const Report> reports);

/// What a reader should know beside the verdicts: what could not be tested, and what to run next.
Words remarks_on(const Report& report);

}  // namespace espcks::audit
