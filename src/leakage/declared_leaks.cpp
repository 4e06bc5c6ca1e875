#include "leakage/declared_leaks.hpp"

namespace espcks::audit {
namespace {

/// Calls `visit` with each row that adds a document, as the server saw it.
void for_each_addition(const Report& report, const auto& visit) {
  for (std::size_t s = 0; s < report.comparison.searches.size(); ++s) {
    const auto& seen = report.comparison.searches[s].seen;
    if (!seen) continue;
    const PlainPlan& plan = report.index().plan(s);
    for (std::size_t j = 0; j < seen->rows.size(); ++j) {
      if (plan.rows[j].op == scheme::Op::add) visit(RowIndex{s, j}, plan, seen->rows[j]);
    }
  }
}

/// The searches in which a document had one cross-tag, and failed with two or more x-terms.
using FailuresByTag = std::map<std::pair<Label, scheme::Id>, std::vector<std::size_t>>;

/// One search of each query is enough, however often it was asked.
FailuresByTag failures_by_tag(const Report& report) {
  FailuresByTag failures;
  std::set<std::pair<Words, scheme::Id>> listed;
  for_each_addition(report, [&](RowIndex at, const PlainPlan& plan, const auto& row) {
    if (row.matches || plan.x_terms.size() < 2) return;
    const scheme::Id& id = plan.rows[at.row].id;
    if (!listed.emplace(plan.terms(), id).second) return;
    for (const Label tag : row.cross_tags) failures[{tag, id}].push_back(at.search);
  });
  return failures;
}

/// An x-term of `failed` that a row of `other` shows its document to have. Every row has its own
/// s-term, and one that matches has its x-terms too. Under the same s-term, the match bits alone
/// show as much, so that is no leak of the cross-tags.
std::optional<std::string> x_term_shown(const PlainPlan& failed, const PlainPlan& other,
                                        bool matches) {
  if (failed.s_term == other.s_term) return std::nullopt;
  for (const std::string& w : failed.x_terms) {
    if (w == other.s_term || (matches && std::ranges::binary_search(other.x_terms, w))) return w;
  }
  return std::nullopt;
}

}  // namespace

std::optional<Finding> pair_shown_across_searches(const Report& report) {
  const FailuresByTag failures = failures_by_tag(report);
  std::optional<Finding> first;
  for_each_addition(report, [&](RowIndex at, const PlainPlan& plan, const auto& row) {
    const scheme::Id& id = plan.rows[at.row].id;
    for (const Label tag : row.cross_tags) {
      const auto found = failures.find({tag, id});
      if (first || found == failures.end()) continue;
      for (const std::size_t s : found->second) {
        const PlainPlan& failed = report.index().plan(s);
        const auto x_term = x_term_shown(failed, plan, row.matches);
        if (!x_term) continue;
        first = Finding{
            .kind = FindingKind::cross_tag_equality,
            .evidence = concat("document ", in_quotes(report.history().name_of(id)),
                               " fails search ", s + 1, ", and an equal cross-tag in search ",
                               at.search + 1, " shows that it has that query's pair ",
                               in_quotes(failed.s_term), " and ", in_quotes(*x_term))};
        return;
      }
    }
  });
  return first;
}

std::optional<Finding> new_keywords_shown_after_a_search(const Report& report) {
  for (const ComparedUpdate& update : report.comparison.updates) {
    for (const Fact& fact : update.beyond.only_the_papers) {
      const auto* size = std::get_if<fact::VocabularySize>(&fact);
      if (size == nullptr || !follows_a_search(report.index(), size->batch)) continue;
      const std::size_t before =
          report.index().vocabulary(static_cast<std::uint32_t>(size->batch - 1));
      return Finding{.kind = FindingKind::sizes,
                     .evidence = concat("the length of C shows that batch ", size->batch,
                                        ", after a search, has ",
                                        counted(size->keywords - before, "new keyword"))};
    }
  }
  return std::nullopt;
}

std::optional<Finding> edit_shown_by_its_size(const Report& report) {
  const std::optional<DocumentEdit>& edit = report.history().first_edit;
  if (!edit || edit->batch > report.comparison.updates.size()) return std::nullopt;
  // A variant may hide the batch's size.
  const auto& [allowed, seen, beyond] = report.comparison.updates[edit->batch - 1];
  if (!seen || seen->triples != allowed.corrected.triples) return std::nullopt;
  return Finding{
      .kind = FindingKind::sizes,
      .evidence = concat("batch ", edit->batch, " edits document ", in_quotes(edit->document),
                         ", so its size of ", counted(seen->triples, "triple"),
                         " depends on whether the document had those keywords (R2)")};
}

}  // namespace espcks::audit
