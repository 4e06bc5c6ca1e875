#include "audit/leakage/search_reports.hpp"

#include "audit/leakage/evidence.hpp"
#include "audit/view/labels.hpp"

namespace espcks::audit {
namespace {

/// A round's tokens as the corrected function would give them. A keyword is present if the server
/// finds its token among the counters of that time.
std::vector<CorrectedLeakage::Term> terms_seen(const std::vector<scheme::FToken>& ftokens,
                                               const std::vector<Label>& labels,
                                               const SeenUpdate& update) {
  const auto prefix_of = [](ByteView value) { return leading<scheme::Prefix>(value); };
  std::vector<CorrectedLeakage::Term> terms;
  for (std::size_t i = 0; i < ftokens.size(); ++i) {
    const bool is_present =
        std::ranges::binary_search(update.ecnts, prefix_of(ftokens[i]), {}, prefix_of);
    terms.push_back({labels[i], is_present});
  }
  return terms;
}

CorrectedLeakage::Search search_seen(const View& view, const SeenSearch& search,
                                     const LabelledSearch& labels) {
  CorrectedLeakage::Search seen{.after_batch = search.after_batch};
  for (std::size_t i = 0; i < search.overtaken.size(); ++i) {
    const auto& [batch, ftokens] = search.overtaken[i];
    seen.overtaken.push_back(
        {batch, terms_seen(ftokens, labels.overtaken[i], view.updates[batch])});
  }
  seen.terms = terms_seen(search.ftokens, labels.tokens, view.updates[search.after_batch]);
  for (std::size_t j = 0; j < search.rows.size(); ++j) {
    const LabelledSearch::Row& row = labels.rows[j];
    const std::set<Label> cross_tags(row.cross_tags.begin(), row.cross_tags.end());
    seen.rows.push_back({.batch = search.rows[j].batch,
                         .entry = row.entry,
                         .matches = search.rows[j].matches,
                         .cross_tags = {cross_tags.begin(), cross_tags.end()}});
  }
  return seen;
}

}  // namespace

SearchReport what_is_allowed(const PlainIndex& index, std::size_t search, const PaperLeakage& paper,
                             const CorrectedLeakage& corrected, LeakageFunction function) {
  const History& history = index.history();
  const PlainPlan& plan = index.plan(search);
  const PaperLeakage::Search& by_paper = paper.searches[search];
  SearchReport report{.query = history.searches[search].words,
                      .expected = history.searches[search].expected,
                      .s_term = plan.s_term,
                      .x_terms = plan.x_terms.size(),
                      .upd = by_paper.upd,
                      .s_term_label = by_paper.s_term};
  for (const auto& [id, times] : by_paper.time_db) report.time_db[history.name_of(id)] = times;
  report.rows.reserve(plan.rows.size());
  for (std::size_t j = 0; j < plan.rows.size(); ++j) {
    const PlainRow& row = plan.rows[j];
    const bool is_deletion = row.op == scheme::Op::del;
    const bool in_time_db = !is_deletion && by_paper.time_db.contains(row.id);
    report.rows.push_back({.name = history.name_of(row.id),
                           .is_deletion = is_deletion,
                           .batch = row.batch,
                           .match_is_allowed = function == LeakageFunction::corrected
                                                   ? corrected.searches[search].rows[j].matches
                                                   : in_time_db});
  }
  return report;
}

void add_what_was_seen(const View& view, Report& report) {
  const std::vector<LabelledSearch> labels = label_searches(view);
  std::vector<CorrectedLeakage::Search> seen;
  for (std::size_t s = 0; s < view.searches.size(); ++s) {
    seen.push_back(search_seen(view, view.searches[s], labels[s]));
  }
  renumber(seen);
  for (std::size_t s = 0; s < seen.size(); ++s) {
    SearchReport& search = report.searches[s];
    for (std::size_t j = 0; j < seen[s].rows.size(); ++j)
      search.rows[j].matches = seen[s].rows[j].matches;
    search.seen = std::move(seen[s]);
  }
}

void add_fact(const Fact& fact, bool is_allowed, const PlainIndex& index, Report& report) {
  const auto row_at = [&](RowIndex row) -> RowReport& {
    return report.searches[row.search].rows[row.row];
  };
  if (const auto* count = std::get_if<fact::XTermsHeld>(&fact)) {
    row_at(count->row).x_terms_held = count->held;
  } else if (const auto* repeat = std::get_if<fact::SameCrossTag>(&fact)) {
    ++row_at(repeat->row).repeated_cross_tags;
  } else if (const auto* link = std::get_if<fact::LaterAdded>(&fact)) {
    row_at(link->row).linked_batches.push_back(link->batch);
  } else if (!is_allowed && is<fact::SharedTerms, fact::AbsentTerms, fact::QuerySize>(fact)) {
    report.searches[batch_or_search_of(fact)].beyond.push_back(evidence_of(fact, index));
  }
}

}  // namespace espcks::audit
