#include "audit/plain/leakage.hpp"

namespace espcks::audit {
namespace {

using scheme::Op;

std::size_t timestamp(const PlainRow& row, Clock clock) {
  return clock == Clock::batch ? row.batch : row.time;
}

/// Upd(q): the time of every update to the s-term.
std::vector<std::size_t> upd(const PlainPlan& q, Clock clock) {
  std::vector<std::size_t> times;
  for (const PlainRow& row : q.rows) times.push_back(timestamp(row, clock));
  return times;
}

/// TimeDB(q): each id to which every term was added and from which none was deleted, with the
/// times of those additions.
auto time_db(const PlainIndex& index, const PlainPlan& q, Clock clock) {
  std::vector<std::string> terms = q.x_terms;
  terms.push_back(q.s_term);
  std::map<scheme::Id, std::multiset<std::size_t>> result;
  for (const PlainRow& row : q.rows) {
    std::multiset<std::size_t> times;
    for (const std::string& w : terms) {
      const PlainRow* added = index.first(Op::add, row.id, w, q.after_batch);
      const PlainRow* deleted = index.first(Op::del, row.id, w, q.after_batch);
      if (added != nullptr && deleted == nullptr) times.insert(timestamp(*added, clock));
    }
    if (times.size() == terms.size()) result[row.id] = times;
  }
  return result;
}

}  // namespace

PaperLeakage paper_leakage(const PlainIndex& index, Clock clock) {
  PaperLeakage leakage{.updates = index.history().batches.size()};
  Labeller<std::string> s_term;
  for (std::size_t s = 0; s < index.history().searches.size(); ++s) {
    const PlainPlan& q = index.plan(s);
    leakage.searches.push_back(
        {.after_batch = q.after_batch,
         .time_db = time_db(index, q, clock),
         .upd = upd(q, clock),
         .s_term = q.rows.empty() ? std::nullopt : std::optional(s_term(q.s_term))});
  }
  return leakage;
}

CorrectedLeakage corrected_leakage(const PlainIndex& index, const scheme::Parameters& param,
                                   crypto::Random& random) {
  const History& history = index.history();
  CorrectedLeakage leakage{.param = param};
  for (std::uint32_t batch = 1; batch <= history.batches.size(); ++batch) {
    leakage.updates.push_back({history.batches[batch - 1].size(), index.vocabulary(batch)});
  }
  Labeller<std::pair<std::uint32_t, std::string>> keyword;
  Labeller<std::size_t> entry;
  Labeller<std::tuple<Op, scheme::Id, std::string>> cross_tag;
  for (std::size_t s = 0; s < history.searches.size(); ++s) {
    const PlainPlan& q = index.plan(s);
    CorrectedLeakage::Search& search = leakage.searches.emplace_back();
    search.after_batch = q.after_batch;

    std::vector<std::string> terms = q.x_terms;
    terms.push_back(q.s_term);
    const auto terms_after = [&](std::uint32_t batch) {
      std::vector<CorrectedLeakage::Term> labelled;
      random.shuffle(terms);
      for (const std::string& w : terms) {
        labelled.push_back({keyword({batch, w}), !index.rows(w, batch).empty()});
      }
      return labelled;
    };
    for (const std::uint32_t batch : q.overtaken)
      search.overtaken.push_back({batch, terms_after(batch)});
    search.terms = terms_after(q.after_batch);
    std::erase(terms, q.s_term);
    for (const PlainRow& row : q.rows) {
      random.shuffle(terms);
      std::set<Label> tags;
      for (const auto& w : terms) tags.insert(cross_tag({row.op, row.id, w}));
      search.rows.push_back(
          {row.batch, entry(row.time), index.matches(q, row), {tags.begin(), tags.end()}});
    }
  }
  return leakage;
}

}  // namespace espcks::audit
