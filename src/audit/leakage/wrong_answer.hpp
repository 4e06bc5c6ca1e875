#pragma once

#include "audit/history/plain_index.hpp"
#include "audit/view/view.hpp"

namespace espcks::audit {

/// Names one id by which `answer` differs from the plaintext's, and draws that id's updates.
/// `rows` are the search's own, or none if the view is not that of the history.
Finding wrong_answer(const PlainIndex& index, std::size_t search,
                     const std::set<scheme::Id>& answer, std::span<const SeenRow> rows);

}  // namespace espcks::audit
