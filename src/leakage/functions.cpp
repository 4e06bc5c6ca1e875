// L_Update and L_Search, first as the paper gives them and then as we correct them.
#include "leakage/functions.hpp"

namespace espcks::audit {
namespace {

using scheme::Op;

class PaperFunction {
 public:
  PaperFunction(const PlainIndex& index, Clock clock) : index_(index), clock_(clock) {}

  [[nodiscard]] PaperLeakage::Update L_Update(std::uint32_t batch) const {
    return {.timestamps = clock_ == Clock::batch ? 1 : index_.history().batches[batch - 1].size()};
  }

  PaperLeakage::Search L_Search(const PlainPlan& q) {
    PaperLeakage::Search leaked{.after_batch = q.after_batch, .time_db = TimeDB(q), .upd = Upd(q)};
    // We grant the paper two things besides: whether the s-term was one before, and which rows are
    // the results. That can only make its claim easier to meet.
    if (!q.rows.empty()) leaked.s_term = s_terms_(q.s_term);
    for (const PlainRow& row : q.rows) {
      leaked.is_result.push_back(row.op == Op::add && leaked.time_db.contains(row.id));
    }
    return leaked;
  }

 private:
  /// Each id to which every term was added and from which none was deleted, with the times of those
  /// additions.
  [[nodiscard]] std::map<scheme::Id, std::multiset<std::size_t>> TimeDB(const PlainPlan& q) const {
    const Words terms = q.terms();
    std::map<scheme::Id, std::multiset<std::size_t>> results;
    for (const PlainRow& row : q.rows) {
      std::multiset<std::size_t> times;
      for (const std::string& w : terms) {
        const PlainRow* added = index_.first(Op::add, row.id, w, q.after_batch);
        const PlainRow* deleted = index_.first(Op::del, row.id, w, q.after_batch);
        if (added != nullptr && deleted == nullptr) times.insert(timestamp(*added));
      }
      if (times.size() == terms.size()) results[row.id] = times;
    }
    return results;
  }

  /// The time of every update to the s-term.
  [[nodiscard]] std::vector<std::size_t> Upd(const PlainPlan& q) const {
    std::vector<std::size_t> times;
    for (const PlainRow& row : q.rows) times.push_back(timestamp(row));
    return times;
  }

  [[nodiscard]] std::size_t timestamp(const PlainRow& row) const {
    return clock_ == Clock::batch ? row.batch : row.time;
  }

  const PlainIndex& index_;
  Clock clock_;
  Labeller<std::string> s_terms_;
};

class CorrectedFunction {
 public:
  explicit CorrectedFunction(const PlainIndex& index) : index_(index) {}

  [[nodiscard]] CorrectedLeakage::Update L_Update(std::uint32_t batch) const {
    // With the repair R4, the length of C follows from the batches' sizes and a public bound.
    const KeywordBound bound = index_.history().keyword_bound;
    return {.triples = index_.history().batches[batch - 1].size(),
            .counters = bound ? std::min<std::size_t>(index_.triples(batch), *bound)
                              : index_.vocabulary(batch)};
  }

  CorrectedLeakage::Search L_Search(const PlainPlan& q) {
    CorrectedLeakage::Search leaked{.after_batch = q.after_batch};
    // A search that an update overtook has sent its tokens under each older r too.
    for (const std::uint32_t batch : q.overtaken) {
      leaked.overtaken.push_back({batch, terms_after(batch, q)});
    }
    leaked.terms = terms_after(q.after_batch, q);
    for (const PlainRow& row : q.rows) {
      std::vector<Label> cross_tags;
      for (const std::string& w : q.x_terms) cross_tags.push_back(cross_tags_({row.op, row.id, w}));
      leaked.rows.push_back({.batch = row.batch,
                             .entry = entries_(row.time),
                             .matches = index_.matches(q, row),
                             .cross_tags = std::move(cross_tags)});
    }
    return leaked;
  }

 private:
  /// A keyword keeps its label only until the next update.
  std::vector<CorrectedLeakage::Term> terms_after(std::uint32_t batch, const PlainPlan& q) {
    std::vector<CorrectedLeakage::Term> terms;
    for (const std::string& w : q.terms()) {
      terms.push_back(
          {.label = keywords_({batch, w}), .is_present = !index_.rows(w, batch).empty()});
    }
    return terms;
  }

  const PlainIndex& index_;
  Labeller<std::pair<std::uint32_t, std::string>> keywords_;
  Labeller<std::size_t> entries_;
  Labeller<std::tuple<Op, scheme::Id, std::string>> cross_tags_;
};

template <class Leakage>
Leakage of_each_step(const PlainIndex& index, auto function) {
  Leakage leakage;
  for (std::uint32_t batch = 1; batch <= index.history().batches.size(); ++batch) {
    leakage.updates.push_back(function.L_Update(batch));
  }
  for (std::size_t s = 0; s < index.history().searches.size(); ++s) {
    leakage.searches.push_back(function.L_Search(index.plan(s)));
  }
  return leakage;
}

}  // namespace

PaperLeakage paper_leakage(const PlainIndex& index, Clock clock) {
  return of_each_step<PaperLeakage>(index, PaperFunction(index, clock));
}

CorrectedLeakage corrected_leakage(const PlainIndex& index) {
  auto leakage = of_each_step<CorrectedLeakage>(index, CorrectedFunction(index));
  renumber(leakage.searches);
  return leakage;
}

}  // namespace espcks::audit
