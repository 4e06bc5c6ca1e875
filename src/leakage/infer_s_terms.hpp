#pragma once

#include "leakage/history/plain_index.hpp"
#include "leakage/view/view.hpp"

namespace espcks::audit {

/// Makes the index's plans follow what the client was free to choose: which of equally rare
/// keywords is the s-term, and whether round 1 first ran under an old r. `s_terms` has the choices
/// that are known, from the first search on. The others are inferred from the view.
void adopt_choices(const View& view, const std::vector<std::string>& s_terms, PlainIndex& index);

}  // namespace espcks::audit
