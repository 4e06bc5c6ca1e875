#pragma once

#include "leakage/compare.hpp"

namespace espcks::audit {

/// What the user makes of a search's matching rows.
Answer answer_from(const PlainPlan& plan, const std::function<bool(std::size_t row)>& matches);

/// Compares each answer with the plaintext's. One that is wrong only through an error of the Bloom
/// filter is no finding.
Findings check_answers(const std::vector<Answer>& answers, const PlainIndex& index,
                       const Comparison& comparison, scheme::Profile profile);

/// Names one id by which `answer` differs from the plaintext's.
Finding wrong_answer(const History& history, std::size_t search, const Answer& answer);

}  // namespace espcks::audit
