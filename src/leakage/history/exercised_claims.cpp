#include "leakage/history/exercised_claims.hpp"

namespace espcks::audit {

ExercisedClaims claims_exercised_by(const PlainIndex& index) {
  const History& history = index.history();
  const auto last_batch = static_cast<std::uint32_t>(history.batches.size());
  ExercisedClaims exercised{.updates = last_batch > 0,
                            .searches = !history.searches.empty(),
                            .keeps_precondition = history.keeps_precondition};
  for (std::size_t s = 0; s < history.searches.size(); ++s) {
    const PlainPlan& plan = index.plan(s);
    for (const PlainRow& row : plan.rows) {
      if (plan.x_terms.size() > 1 && !index.matches(plan, row)) exercised.failing_rows = true;
    }
    for (const std::string& word : history.searches[s].words) {
      const auto rows = index.rows(word, last_batch);
      if (!rows.empty() && rows.back().batch > plan.after_batch) exercised.later_updates = true;
      for (const PlainRow& row : plan.rows) {
        if (index.first(scheme::Op::del, row.id, word, plan.after_batch) != nullptr) {
          exercised.deleted_rows = true;
        }
      }
    }
  }
  // Unless C is padded, such an update fails forward privacy, so with padding it had the chance to.
  for (std::uint32_t batch = 1; history.keyword_bound && batch <= last_batch; ++batch)
    exercised.later_updates |= follows_a_search(index, batch);
  return exercised;
}

bool follows_a_search(const PlainIndex& index, std::size_t batch) {
  const History& history = index.history();
  const auto later =
      std::ranges::lower_bound(history.searches, batch, {}, &PlainSearch::after_batch);
  return !history.batches[batch - 1].empty() && later != history.searches.begin() &&
         index.vocabulary(std::prev(later)->after_batch) > 0;
}

}  // namespace espcks::audit
