#pragma once

#include "leakage/report.hpp"
#include "tools/report/page.hpp"

/// The comparison as tables: what the report's leakage function allows at each step, what the
/// server saw, and what is beyond that function.
namespace espcks::audit {

/// What L_Search is, for a reader who is about to see its values.
std::string about_searches(LeakageFunction function);

/// The value of L_Search, beside what the server saw of the first `most_rows` rows.
void write_search(Page& page, const Report& report, std::size_t search, std::size_t most_rows);

/// The updates and then the searches, each in their order. Up to `drawn` searches get their rows,
/// and the others a line each. Those with the most findings are chosen.
void write_steps(Page& page, const Report& report, std::size_t drawn, bool are_open);

}  // namespace espcks::audit
