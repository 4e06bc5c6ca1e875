#pragma once

#include "audit/report/page.hpp"
#include "audit/report/report.hpp"

namespace espcks::audit {

inline constexpr const char* kAboutRows =
    "The paper allows a search to show L_Search(q) = (TimeDB(q), Upd(q)): its results with the "
    "times at which they got its words, and the times of the updates to its rarest word, the "
    "s-term. A time is a batch's number. Each of those updates is a row, which is tested for the "
    "other words, the x-terms. Names and words are for the reader; the server sees neither.";

/// The value of L_Search, beside what the server saw of the first `rows` rows.
void write_search(Page& page, const SearchReport& search, std::size_t rows);

/// Those with a finding come first. The first `drawn` get their rows, and the others a line each.
void write_searches(Page& page, const Report& report, std::size_t drawn, bool are_open);

}  // namespace espcks::audit
