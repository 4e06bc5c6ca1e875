#include "audit/history/leakage_functions.hpp"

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

/// Gives labels new numbers that depend only on the places where they occur. Two labels that occur
/// in just the same places are interchangeable, so it does not matter which of them comes first.
class Renumbering {
 public:
  void add(Label label, std::size_t place) {
    while (labels_.size() <= label) labels_.push_back({.old_number = labels_.size()});
    labels_[label].places.push_back(place);
  }

  /// By old number.
  std::vector<Label> new_numbers() {
    std::sort(labels_.begin(), labels_.end());
    std::vector<Label> numbers(labels_.size());
    for (Label rank = 0; rank < labels_.size(); ++rank) numbers[labels_[rank].old_number] = rank;
    return numbers;
  }

 private:
  struct Occurrences {
    std::vector<std::size_t> places;
    Label old_number = 0;

    auto operator<=>(const Occurrences&) const = default;
  };

  std::vector<Occurrences> labels_;
};

void renumber_terms(std::vector<CorrectedLeakage::Search>& searches) {
  std::vector<std::vector<CorrectedLeakage::Term>*> rounds;
  for (auto& search : searches) {
    for (auto& round : search.overtaken) rounds.push_back(&round.terms);
    rounds.push_back(&search.terms);
  }
  Renumbering renumbering;
  for (std::size_t round = 0; round < rounds.size(); ++round) {
    // The server tells present terms from absent ones, so each round has a place for either.
    for (const auto& term : *rounds[round]) {
      renumbering.add(term.label, 2 * round + (term.is_present ? 0 : 1));
    }
  }
  const std::vector<Label> numbers = renumbering.new_numbers();
  for (auto* terms : rounds) {
    for (auto& term : *terms) term.label = numbers[term.label];
    std::ranges::sort(*terms, {}, &CorrectedLeakage::Term::label);
  }
}

void renumber_cross_tags(std::vector<CorrectedLeakage::Search>& searches) {
  Renumbering renumbering;
  std::size_t rows_before = 0;
  for (const auto& search : searches) {
    for (const auto& row : search.rows) {
      for (const Label label : row.cross_tags) renumbering.add(label, rows_before);
      ++rows_before;
    }
  }
  const std::vector<Label> numbers = renumbering.new_numbers();
  for (auto& search : searches) {
    for (auto& row : search.rows) {
      for (Label& label : row.cross_tags) label = numbers[label];
      std::ranges::sort(row.cross_tags);
    }
  }
}

}  // namespace

PaperLeakage paper_leakage(const PlainIndex& index, Clock clock) {
  PaperLeakage leakage;
  for (const auto& batch : index.history().batches)
    leakage.updates_in_batch.push_back(clock == Clock::batch ? 1 : batch.size());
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

CorrectedLeakage corrected_leakage(const PlainIndex& index) {
  const History& history = index.history();
  CorrectedLeakage leakage;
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
      for (const std::string& w : terms) {
        labelled.push_back({keyword({batch, w}), !index.rows(w, batch).empty()});
      }
      return labelled;
    };
    for (const std::uint32_t batch : q.overtaken)
      search.overtaken.push_back({batch, terms_after(batch)});
    search.terms = terms_after(q.after_batch);
    for (const PlainRow& row : q.rows) {
      search.rows.push_back({row.batch, entry(row.time), index.matches(q, row)});
      for (const auto& w : q.x_terms)
        search.rows.back().cross_tags.push_back(cross_tag({row.op, row.id, w}));
    }
  }
  renumber(leakage.searches);
  return leakage;
}

void renumber(std::vector<CorrectedLeakage::Search>& searches) {
  renumber_terms(searches);
  renumber_cross_tags(searches);
}

}  // namespace espcks::audit
