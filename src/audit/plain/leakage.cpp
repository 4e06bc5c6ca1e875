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

/// Where each label occurs. Two that occur in the same places can stand for each other.
class Places {
 public:
  void add(Label label, std::size_t place) {
    while (places_.size() <= label)
      places_.emplace_back(std::vector<std::size_t>(), places_.size());
    places_[label].first.push_back(place);
  }

  /// For each label, its rank by those places.
  std::vector<Label> ranks() {
    std::sort(places_.begin(), places_.end());
    std::vector<Label> ranks(places_.size());
    for (Label rank = 0; rank < places_.size(); ++rank) ranks[places_[rank].second] = rank;
    return ranks;
  }

 private:
  std::vector<std::pair<std::vector<std::size_t>, Label>> places_;
};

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
  Places keywords;
  Places cross_tags;
  std::size_t place = 0;
  const auto for_each_round = [&](const auto& visit) {
    for (auto& search : searches) {
      for (auto& round : search.overtaken) visit(round.terms);
      visit(search.terms);
    }
  };
  for_each_round([&](const auto& terms) {
    for (const auto& [label, is_present] : terms) keywords.add(label, place + (is_present ? 0 : 1));
    place += 2;
  });
  for (const auto& search : searches) {
    for (const auto& row : search.rows) {
      for (const Label label : row.cross_tags) cross_tags.add(label, place);
      ++place;
    }
  }
  const std::vector<Label> of_keyword = keywords.ranks();
  for_each_round([&](auto& terms) {
    for (auto& term : terms) term.label = of_keyword[term.label];
    std::ranges::sort(terms, {}, &CorrectedLeakage::Term::label);
  });
  const std::vector<Label> of_cross_tag = cross_tags.ranks();
  for (auto& search : searches) {
    for (auto& row : search.rows) {
      for (Label& label : row.cross_tags) label = of_cross_tag[label];
      std::ranges::sort(row.cross_tags);
    }
  }
}

}  // namespace espcks::audit
