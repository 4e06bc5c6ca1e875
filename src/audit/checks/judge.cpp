#include "audit/checks/judge.hpp"

#include <cmath>

namespace espcks::audit {
namespace {

using About = Fact::About;

template <class List>
std::size_t count_shared(const List& first, const List& second) {
  return static_cast<std::size_t>(std::ranges::count_if(
      first, [&](const auto& item) { return std::ranges::find(second, item) != second.end(); }));
}

std::vector<Label> labels_of(const CorrectedLeakage::Search& search) {
  std::vector<Label> labels;
  for (const auto& term : search.terms) labels.push_back(term.label);
  for (const auto& round : search.overtaken) {
    for (const auto& term : round.terms) labels.push_back(term.label);
  }
  return labels;
}

}  // namespace

Judgement Judge::operator()(const Fact& fact) {
  switch (fact.about) {
    case About::filter_load: return filter_load(fact);
    case About::shared_terms: return shared_terms(fact);
    case About::same_cross_tag: return same_cross_tag(fact);
    case About::absent_terms:
    case About::terms: return about_terms(fact);
    case About::triples:
      return {.is_true = fact.value == index_.history().batches[fact.step - 1].size(),
              .in_corrected = fact.value == corrected_.updates[fact.step - 1].triples};
    case About::vocabulary:
      return {.is_true = fact.value == index_.vocabulary(static_cast<std::uint32_t>(fact.step)),
              .in_corrected = fact.value == corrected_.updates[fact.step - 1].vocabulary};
    default: return about_row(fact);
  }
}

// Neither function says anything about the filter's bits.
Judgement Judge::filter_load(const Fact& fact) {
  if (distinct_triples_.empty()) {
    std::set<std::pair<scheme::Value, std::string_view>> seen;
    for (const auto& batch : index_.history().batches) {
      for (const scheme::Triple& triple : batch) seen.emplace(triple.id_op(), triple.w);
      distinct_triples_.push_back(seen.size());
    }
  }
  // The estimate's standard deviation is below 0.15 √N.
  const auto truth = static_cast<double>(distinct_triples_[fact.step - 1]);
  return {.is_true = std::abs(static_cast<double>(fact.value) - truth) <= 0.75 * std::sqrt(truth)};
}

Judgement Judge::about_row(const Fact& fact) const {
  const PlainPlan& plan = index_.plan(fact.step);
  const PlainRow& row = plan.rows[fact.row];
  if (fact.about == About::row_matches) {
    const bool is_live = paper_.searches[fact.step].time_db.contains(row.id);
    return {.is_true = index_.matches(plan, row),
            .in_paper = row.op == scheme::Op::add && is_live,
            .in_corrected = corrected_.searches[fact.step].rows[fact.row].matches};
  }
  // Neither function counts a failing row's x-terms, or ties an update to an earlier search.
  if (fact.about == About::x_terms_held) {
    return {.is_true = fact.value == index_.x_terms_held(plan, row)};
  }
  const auto batch = static_cast<std::uint32_t>(fact.value);
  return {.is_true = std::ranges::any_of(plan.x_terms, [&](const std::string& word) {
            const PlainRow* added = index_.first(row.op, row.id, word, batch);
            return added != nullptr && added->batch == batch;
          })};
}

Judgement Judge::about_terms(const Fact& fact) const {
  const PlainSearch& search = index_.history().searches[fact.step];
  const std::set<std::string> query = search.query();
  const auto& terms = corrected_.searches[fact.step].terms;
  if (fact.about == About::terms) {
    // Each result in TimeDB(q) comes with n timestamps.
    return {.is_true = fact.value == query.size(),
            .in_paper = !paper_.searches[fact.step].time_db.empty(),
            .in_corrected = fact.value == terms.size()};
  }
  const auto absent = std::ranges::count_if(
      query, [&](const auto& word) { return index_.rows(word, search.after_batch).empty(); });
  const auto declared = std::ranges::count(terms, false, &CorrectedLeakage::Term::is_present);
  // An empty Upd(q) shows that some keyword is absent, which settles the number only if n = 1.
  return {.is_true = std::cmp_equal(fact.value, absent),
          .in_paper = query.size() == 1,
          .in_corrected = std::cmp_equal(fact.value, declared)};
}

Judgement Judge::shared_terms(const Fact& fact) const {
  const auto& plain = index_.history().searches;
  const auto& s_term = paper_.searches[fact.step].s_term;
  const bool same_s_term = s_term && s_term == paper_.searches[fact.other_step].s_term;
  return {
      .is_true =
          fact.value <= count_shared(plain[fact.step].query(), plain[fact.other_step].query()),
      .in_paper = fact.value == 1 && same_s_term,
      .in_corrected = fact.value <= count_shared(labels_of(corrected_.searches[fact.step]),
                                                 labels_of(corrected_.searches[fact.other_step]))};
}

// The paper's function never names an x-term.
Judgement Judge::same_cross_tag(const Fact& fact) const {
  const PlainPlan& plan = index_.plan(fact.step);
  const PlainPlan& other_plan = index_.plan(fact.other_step);
  const PlainRow& row = plan.rows[fact.row];
  const PlainRow& other_row = other_plan.rows[fact.other_row];
  const auto& tags = corrected_.searches[fact.step].rows[fact.row].cross_tags;
  const auto& other_tags = corrected_.searches[fact.other_step].rows[fact.other_row].cross_tags;
  return {.is_true = row.id == other_row.id && row.op == other_row.op &&
                     count_shared(plan.x_terms, other_plan.x_terms) > 0,
          .in_corrected = count_shared(tags, other_tags) > 0};
}

}  // namespace espcks::audit
