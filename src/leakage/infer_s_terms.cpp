// A search with equally rare keywords has several possible plans, one for each s-term. The view
// constrains them: two searches send the same addresses just if they have the same s-term, and the
// number of cross-tags that they share follows from their plans. This solves those constraints.
#include "leakage/infer_s_terms.hpp"

namespace espcks::audit {
namespace {

using Plans = std::vector<PlainPlan>;

template <class Set>
std::size_t count_in_both(const Set& first, const Set& second) {
  return static_cast<std::size_t>(std::ranges::count_if(
      first, [&](const auto& item) { return std::ranges::binary_search(second, item); }));
}

template <class Item>
std::vector<Item> as_set(std::vector<Item> items) {
  std::sort(items.begin(), items.end());
  items.erase(std::unique(items.begin(), items.end()), items.end());
  return items;
}

/// The (op, id) of each of the plan's rows. With an x-term, each gives one cross-tag.
auto documents_of(const PlainPlan& plan) {
  std::vector<std::pair<scheme::Op, scheme::Id>> documents;
  for (const PlainRow& row : plan.rows) documents.emplace_back(row.op, row.id);
  return as_set(std::move(documents));
}

auto xtags_of(const SeenSearch& search) {
  std::vector<scheme::Point> xtags;
  for (const SeenRow& row : search.rows)
    xtags.insert(xtags.end(), row.xtags.begin(), row.xtags.end());
  return as_set(std::move(xtags));
}

class TieResolver {
 public:
  TieResolver(const View& view, const PlainIndex& index) : view_(view), index_(index) {}

  /// Keeps the plans that fit the search's own rows, if any does.
  void narrow(std::size_t s, Plans& plans) const {
    const std::vector<SeenRow>& seen = view_.searches[s].rows;
    const auto misfits = [&](const PlainPlan& plan) {
      return !std::ranges::equal(plan.rows, seen, [&](const PlainRow& row, const SeenRow& other) {
        return row.batch == other.batch && (other.matches || !index_.matches(plan, row));
      });
    };
    if (plans.size() > 1 && !std::ranges::all_of(plans, misfits)) std::erase_if(plans, misfits);
    if (seen.empty()) plans.resize(1);
  }

  /// A search is settled when it has one plan left. This drops the plans that clash with a settled
  /// one, which may settle more. Returns false if a search is left with none.
  bool propagate(std::vector<Plans>& options, std::vector<std::size_t> settled) const {
    while (!settled.empty()) {
      const std::size_t s = settled.back();
      settled.pop_back();
      for (std::size_t t = 0; t < options.size(); ++t) {
        if (t == s || !is_open_[t] || drop_clashing(s, options[s][0], t, options[t]) == 0) continue;
        if (options[t].empty()) return false;
        if (options[t].size() == 1) settled.push_back(t);
      }
    }
    return true;
  }

  /// For each open search, keeps the first plan that leaves every other search a plan. It never
  /// takes such a choice back. With ties of two keywords this is 2-SAT, so that loses no solution.
  void settle(std::vector<Plans>& options) {
    std::vector<std::size_t> settled;
    for (std::size_t s = 0; s < options.size(); ++s) {
      is_open_.push_back(options[s].size() > 1);
      if (!is_open_[s]) settled.push_back(s);
    }
    const auto attempt = [&](std::vector<Plans> trial, const std::vector<std::size_t>& from) {
      const bool holds = propagate(trial, from);
      if (holds) options = std::move(trial);
      return holds;
    };
    if (settled.size() == options.size()) return;
    for (const SeenSearch& search : view_.searches) xtags_.push_back(xtags_of(search));
    if (!attempt(options, settled)) return;
    for (std::size_t s = 0; s < options.size(); ++s) {
      for (std::size_t i = 0; options[s].size() > 1 && i < options[s].size(); ++i) {
        std::vector<Plans> trial = options;
        trial[s] = {options[s][i]};
        attempt(std::move(trial), {s});
      }
    }
  }

 private:
  /// Drops the plans for search `t` that would repeat other addresses or cross-tags of search `s`
  /// than it does. Returns their number.
  std::size_t drop_clashing(std::size_t s, const PlainPlan& plan, std::size_t t,
                            Plans& plans) const {
    const SeenSearch& one = view_.searches[s];
    const SeenSearch& other = view_.searches[t];
    if (one.rows.empty() || other.rows.empty()) return 0;
    const bool same_rows = one.rows[0].saddr == other.rows[0].saddr;
    const std::size_t same_tags = count_in_both(xtags_[s], xtags_[t]);
    return std::erase_if(plans, [&](const PlainPlan& option) {
      const std::size_t words = count_in_both(plan.x_terms, option.x_terms);
      const std::size_t tags =
          words == 0 ? 0 : words * count_in_both(documents_of(plan), documents_of(option));
      return same_rows != (plan.s_term == option.s_term) || same_tags != tags;
    });
  }

  const View& view_;
  const PlainIndex& index_;
  std::vector<bool> is_open_;  // of each search: whether it began with more than one plan
  std::vector<std::vector<scheme::Point>> xtags_;  // of each search
};

}  // namespace

void adopt_choices(const View& view, const std::vector<std::string>& s_terms, PlainIndex& index) {
  const auto& planned = index.history().searches;
  if (!std::ranges::equal(view.searches, planned, {}, &SeenSearch::after_batch,
                          &PlainSearch::after_batch)) {
    return;
  }
  TieResolver inference(view, index);
  std::vector<Plans> options;
  for (std::size_t s = 0; s < view.searches.size(); ++s) {
    Plans& plans = options.emplace_back(index.possible_plans(s));
    if (s < s_terms.size() && std::ranges::count(plans, s_terms[s], &PlainPlan::s_term) > 0) {
      std::erase_if(plans, [&](const PlainPlan& plan) { return plan.s_term != s_terms[s]; });
    }
    inference.narrow(s, plans);
  }
  inference.settle(options);
  for (std::size_t s = 0; s < options.size(); ++s) {
    PlainPlan& plan = options[s].front();
    for (const auto& round : view.searches[s].overtaken)
      plan.overtaken.push_back(round.after_batch);
    index.adopt(s, std::move(plan));
  }
}

}  // namespace espcks::audit
