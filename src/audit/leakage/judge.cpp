#include "audit/leakage/judge.hpp"

#include <cmath>

namespace espcks::audit {
namespace {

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
  return std::visit([this](const auto& known) { return judge(known); }, fact);
}

// Neither function says anything about the filter's bits.
Judgement Judge::judge(const fact::FilterLoad& load) {
  if (distinct_triples_.empty()) {
    std::set<std::pair<scheme::Value, std::string_view>> seen;
    for (const auto& batch : index_.history().batches) {
      for (const scheme::Triple& triple : batch) seen.emplace(triple.id_op(), triple.w);
      distinct_triples_.push_back(seen.size());
    }
  }
  // The estimate's standard deviation is below 0.15 √N, and five times that is allowed.
  const auto truth = static_cast<double>(distinct_triples_[load.batch - 1]);
  return {.is_true =
              std::abs(static_cast<double>(load.triples) - truth) <= 0.75 * std::sqrt(truth)};
}

// Neither function counts a failing row's x-terms.
Judgement Judge::judge(const fact::XTermsHeld& count) const {
  const PlainPlan& plan = index_.plan(count.row.search);
  return {.is_true = count.held == index_.x_terms_held(plan, plan.rows[count.row.row])};
}

// Neither function ties an update to an earlier search.
Judgement Judge::judge(const fact::LaterAdded& link) const {
  return {.is_true = !index_.x_terms_gained(link.row.search, link.row.row, link.batch).empty()};
}

// Of a search's keywords, the paper's function shows only whether its s-term was one before.
Judgement Judge::judge(const fact::SharedTerms& shared) const {
  const auto& [search, earlier, keywords] = shared;
  const auto& plain = index_.history().searches;
  const auto& s_term = paper_.searches[search].s_term;
  const bool has_same_s_term = s_term && s_term == paper_.searches[earlier].s_term;
  const std::size_t equal_labels =
      count_shared(labels_of(corrected_.searches[search]), labels_of(corrected_.searches[earlier]));
  return {.is_true = keywords <= count_shared(plain[search].query(), plain[earlier].query()),
          .in_paper = keywords == 1 && has_same_s_term,
          .in_corrected = keywords <= equal_labels};
}

// An empty Upd(q) shows that some keyword is absent. That gives their number only if there is one.
Judgement Judge::judge(const fact::AbsentTerms& absent) const {
  const PlainSearch& search = index_.history().searches[absent.search];
  const std::set<std::string> query = search.query();
  const auto never_added = std::ranges::count_if(
      query, [&](const auto& word) { return index_.rows(word, search.after_batch).empty(); });
  const auto declared = std::ranges::count(corrected_.searches[absent.search].terms, false,
                                           &CorrectedLeakage::Term::is_present);
  return {.is_true = std::cmp_equal(absent.keywords, never_added),
          .in_paper = query.size() == 1,
          .in_corrected = std::cmp_equal(absent.keywords, declared)};
}

// The paper's function never names an x-term.
Judgement Judge::judge(const fact::SameCrossTag& repeat) const {
  const PlainPlan& plan = index_.plan(repeat.row.search);
  const PlainPlan& earlier_plan = index_.plan(repeat.earlier_row.search);
  const PlainRow& row = plan.rows[repeat.row.row];
  const PlainRow& earlier_row = earlier_plan.rows[repeat.earlier_row.row];
  return {.is_true = row.id == earlier_row.id && row.op == earlier_row.op &&
                     count_shared(plan.x_terms, earlier_plan.x_terms) > 0,
          .in_corrected = count_shared(corrected_row(repeat.row).cross_tags,
                                       corrected_row(repeat.earlier_row).cross_tags) > 0};
}

// TimeDB(q) gives the matches of documents that are still there, and no others.
Judgement Judge::judge(const fact::RowMatches& match) const {
  const PlainPlan& plan = index_.plan(match.row.search);
  const PlainRow& row = plan.rows[match.row.row];
  const bool is_live = paper_.searches[match.row.search].time_db.contains(row.id);
  return {.is_true = index_.matches(plan, row),
          .in_paper = row.op == scheme::Op::add && is_live,
          .in_corrected = corrected_row(match.row).matches};
}

// The paper's L_Update is empty, so it gives neither this size nor the next.
Judgement Judge::judge(const fact::BatchSize& size) const {
  return {.is_true = size.triples == index_.history().batches[size.batch - 1].size(),
          .in_corrected = size.triples == corrected_.updates[size.batch - 1].triples};
}

Judgement Judge::judge(const fact::VocabularySize& size) const {
  return {.is_true = size.keywords == index_.vocabulary(static_cast<std::uint32_t>(size.batch)),
          .in_corrected = size.keywords == corrected_.updates[size.batch - 1].vocabulary};
}

// Each result in TimeDB(q) has a timestamp for each keyword, so any result shows their number.
Judgement Judge::judge(const fact::QuerySize& size) const {
  return {.is_true = size.keywords == index_.history().searches[size.search].query().size(),
          .in_paper = !paper_.searches[size.search].time_db.empty(),
          .in_corrected = size.keywords == corrected_.searches[size.search].terms.size()};
}

// With one timestamp for a batch, neither function orders its triples. But if all of them are rows
// of this search, then their places are just the order of the rows.
Judgement Judge::judge(const fact::PlaceInBatch& place) const {
  const std::span<const PlainRow> rows = index_.plan(place.row.search).rows;
  const PlainRow& row = rows[place.row.row];
  const std::size_t rows_in_batch =
      std::ranges::equal_range(rows, row.batch, {}, &PlainRow::batch).size();
  const bool is_implied = rows_in_batch == index_.history().batches[row.batch - 1].size();
  return {.is_true = place.entry == row.place_in_batch,
          .in_paper = is_implied,
          .in_corrected = is_implied};
}

}  // namespace espcks::audit
