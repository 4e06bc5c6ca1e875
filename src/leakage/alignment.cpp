#include "leakage/alignment.hpp"

#include "leakage/answers.hpp"
#include "leakage/evidence.hpp"
#include "leakage/view/statistics.hpp"
#include "scheme/blocks/bloom.hpp"
#include "support/text.hpp"

namespace espcks::audit {
namespace {

using scheme::Id;
using BatchOfId = std::map<Id, std::uint32_t>;

std::string against(std::string_view what, std::size_t seen, std::size_t planned) {
  return concat(what, ": ", seen, " in the trace, ", planned, " in the workload");
}

Finding mismatch(Phase phase, const std::string& what, std::size_t seen, std::size_t planned) {
  return {.kind = FindingKind::history_mismatch,
          .phase = phase,
          .evidence = against(what, seen, planned),
          .first = Contrast{"The " + what + ".",
                            {"In the trace", concat(seen)},
                            {"In the workload", concat(planned)}}};
}

std::optional<Finding> misaligned_search(std::size_t s, const SeenSearch& seen,
                                         const PlainPlan& plan) {
  const auto differs = [s](std::string_view what, std::size_t in_trace, std::size_t planned) {
    return mismatch(Phase::search, concat(what, " search ", s + 1), in_trace, planned);
  };
  if (seen.after_batch != plan.after_batch) {
    return differs("batches before", seen.after_batch, plan.after_batch);
  }
  if (seen.rows.size() != plan.rows.size())
    return differs("rows of", seen.rows.size(), plan.rows.size());
  for (std::size_t j = 0; j < seen.rows.size(); ++j) {
    const SeenRow& row = seen.rows[j];
    if (row.batch != plan.rows[j].batch) {
      return differs(concat("batch of row ", j + 1, " of"), row.batch, plan.rows[j].batch);
    }
    if (row.xtags.size() != plan.x_terms.size()) {
      return differs("x-terms of", row.xtags.size(), plan.x_terms.size());
    }
  }
  return std::nullopt;
}

std::optional<Finding> find_misalignment(const View& view, const PlainIndex& index) {
  const History& history = index.history();
  if (view.updates.size() - 1 != history.batches.size()) {
    return mismatch(Phase::update, "batches", view.updates.size() - 1, history.batches.size());
  }
  if (view.searches.size() != history.searches.size()) {
    return mismatch(Phase::search, "searches", view.searches.size(), history.searches.size());
  }
  // Without this, a short trace that announces a huge filter would make the simulator fill one.
  for (const SeenUpdate& update : view.updates) {
    const std::size_t m = scheme::filter_size(view.param.capacity);
    if (view.param.profile == scheme::Profile::paper && update.cells.size() != m) {
      return mismatch(Phase::update, concat("cells of batch ", update.begin.batch),
                      update.cells.size(), m);
    }
  }
  for (std::size_t s = 0; s < view.searches.size(); ++s) {
    if (auto finding = misaligned_search(s, view.searches[s], index.plan(s))) return finding;
  }
  return std::nullopt;
}

std::multiset<std::uint32_t> batches_of(const std::set<Id>& ids, const BatchOfId& batch_of) {
  std::multiset<std::uint32_t> batches;
  for (const Id& id : ids) batches.insert(batch_of.contains(id) ? batch_of.at(id) : 0);
  return batches;
}

}  // namespace

bool check_alignment(const View& view, const PlainIndex& index, Findings& findings) {
  const std::optional<Finding> misalignment = find_misalignment(view, index);
  if (misalignment) findings.push_back(*misalignment);
  return !misalignment;
}

std::vector<RowIndex> check_matches(const View& view, const PlainIndex& index, Findings& findings) {
  // These are the absent cross-tags. One that passes by error does so each time that it is tested,
  // so it counts once.
  std::set<std::tuple<scheme::Op, Id, std::string_view>> tested;
  auto passed = tested;
  std::vector<RowIndex> surplus;
  for (std::size_t s = 0; s < view.searches.size(); ++s) {
    const PlainPlan& plan = index.plan(s);
    for (std::size_t j = 0; j < plan.rows.size(); ++j) {
      const PlainRow& row = plan.rows[j];
      const bool matched = view.searches[s].rows[j].matches;
      for (const std::string& word : plan.x_terms) {
        if (index.first(row.op, row.id, word, plan.after_batch) != nullptr) continue;
        tested.emplace(row.op, row.id, word);
        if (matched) passed.emplace(row.op, row.id, word);
      }
      if (matched == index.matches(plan, row)) continue;
      if (matched) {
        surplus.push_back({s, j});
      } else {
        note(findings, FindingKind::history_mismatch, Phase::search, [&] {
          const RowIndex missed{s, j};
          return concat(describe(missed),
                        " should match and does not: ", x_terms_of(index, missed));
        });
      }
    }
  }
  if (could_be_false_positives(passed.size(), tested.size())) return surplus;
  note(findings, FindingKind::history_mismatch, Phase::search, [&] {
    return concat(passed.size(), " of ", tested.size(),
                  " absent cross-tags pass: too many for chance");
  });
  return {};
}

// The workload does not know a vault's random ids, so documents are told apart by their batch.
void check_documents(const View& view, const PlainIndex& index, Findings& findings) {
  BatchOfId stored;
  BatchOfId added;
  for (std::uint32_t batch = 1; batch < view.updates.size(); ++batch) {
    const std::vector<wire::Piece>& pieces = view.updates[batch].pieces;
    for (const wire::Piece& piece : pieces) stored.emplace(piece.name.id, batch);
    for (const scheme::Triple& triple : index.history().batches[batch - 1]) {
      if (triple.op == scheme::Op::add) added.emplace(triple.id, batch);
    }
    if (stored.size() != added.size()) {
      note(findings, FindingKind::history_mismatch, Phase::update, [&] {
        return against(concat("documents up to batch ", batch), stored.size(), added.size());
      });
    }
    if (!std::ranges::is_sorted(pieces, {}, &wire::Piece::name)) {
      note(findings, FindingKind::protocol_violation, Phase::update,
           [&] { return concat("the documents of batch ", batch, " are not sorted"); });
    }
  }
  for (std::size_t s = 0; s < view.searches.size(); ++s) {
    const SeenSearch& search = view.searches[s];
    std::set<Id> fetched;
    for (const wire::PieceName& name : search.fetched) fetched.insert(name.id);
    const auto answer = answer_from(index.plan(s), [&](auto j) { return search.rows[j].matches; });
    if (batches_of(fetched, stored) == batches_of(answer, added)) continue;
    note(findings, FindingKind::history_mismatch, Phase::search,
         [&] { return concat("search ", s + 1, " fetches other documents than its answer"); });
  }
}

}  // namespace espcks::audit
