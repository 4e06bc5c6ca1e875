#include "audit/checks/comparison.hpp"

namespace espcks::audit {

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
  Labeller<scheme::FToken> keyword;
  Labeller<scheme::Address> entry;
  Labeller<scheme::Point> cross_tag;
  const auto terms_of = [&](const std::vector<scheme::FToken>& ftokens, std::uint32_t batch) {
    std::vector<CorrectedLeakage::Term> terms;
    for (const scheme::FToken& ftoken : ftokens) {
      const auto prefix_of = [](ByteView value) { return leading<scheme::Prefix>(value); };
      terms.push_back(
          {keyword(ftoken), std::ranges::binary_search(view.updates[batch].ecnts, prefix_of(ftoken),
                                                       {}, prefix_of)});
    }
    return terms;
  };
  std::vector<CorrectedLeakage::Search> all;
  for (std::size_t s = 0; s < view.searches.size(); ++s) {
    const SeenSearch& search = view.searches[s];
    auto& seen = all.emplace_back(CorrectedLeakage::Search{.after_batch = search.after_batch});
    for (const auto& [batch, ftokens] : search.overtaken) {
      seen.overtaken.push_back({batch, terms_of(ftokens, batch)});
    }
    seen.terms = terms_of(search.ftokens, search.after_batch);
    for (const SeenRow& row : search.rows) {
      report.searches[s].rows[seen.rows.size()].matches = row.matches;
      std::set<Label> tags;
      for (const auto& xtag : row.xtags) tags.insert(cross_tag(xtag));
      seen.rows.push_back({row.batch, entry(row.saddr), row.matches, {tags.begin(), tags.end()}});
    }
  }
  renumber(all);
  for (std::size_t s = 0; s < all.size(); ++s) report.searches[s].seen = std::move(all[s]);
}

void add_fact(const Fact& fact, Report& report) {
  const auto row = [&]() -> RowReport& { return report.searches[fact.step].rows[fact.row]; };
  if (fact.about == Fact::About::x_terms_held) row().x_terms_held = fact.value;
  if (fact.about == Fact::About::same_cross_tag) ++row().repeated_cross_tags;
  if (fact.about == Fact::About::later_added) row().linked_batches.push_back(fact.value);
}

}  // namespace espcks::audit
