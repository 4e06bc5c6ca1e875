#include "tools/attack/solver/query_search.hpp"

namespace espcks::audit::attack {

QuerySearch::QuerySearch(const KnownDocuments& known, const Candidates& candidates,
                         const SearchConstraints& constraints, SteadyClock::time_point deadline)
    : known_(known), candidates_(candidates), constraints_(constraints), deadline_(deadline) {
  for (const Unknown term : constraints.terms) {
    alike_[term] = *std::ranges::find_if(constraints.terms, [&](Unknown other) {
      return &candidates.words(other) == &candidates.words(term) ||
             candidates.words(other) == candidates.words(term);
    });
  }
}

bool QuerySearch::allows(Unknown unknown, WordRank word) {
  const Assignment wanted{unknown, word};
  return allowed_.contains(wanted) || find({.pinned = wanted}) || is_capped();
}

bool QuerySearch::allows_as_s_term(Unknown term) {
  return find({.s_term_token = term}) || is_capped();
}

bool QuerySearch::allows_as_x_term(WordRank word) {
  const auto may_have_it = [&](Unknown term) {
    return candidates_.may_be(term, word) &&
           find({.pinned = {{term, word}}, .pins_an_x_term = true});
  };
  return allowed_x_terms_.contains(word) || std::ranges::any_of(constraints_.terms, may_have_it) ||
         is_capped();
}

bool QuerySearch::may_try_again() {
  constexpr std::size_t kTriesBetweenLooksAtTheClock = 64;
  if (tries_ % kTriesBetweenLooksAtTheClock == 0 && SteadyClock::now() >= deadline_)
    tries_ = kMostTries;
  return ++tries_ <= kMostTries;
}

std::set<WordRank> QuerySearch::certain_words() {
  std::set<WordRank> certain;
  if (!find({})) return certain;
  // A word that every query has is in this one. It is certain if no query fits without it.
  std::vector<WordRank> one_query = x_terms_;
  one_query.push_back(s_term_);
  for (const WordRank word : one_query) {
    if (!find({.banned = word}) && !is_capped()) certain.insert(word);
  }
  return certain;
}

std::span<const WordRank> QuerySearch::choices(Unknown unknown) const {
  if (condition_.pinned && is_pinned(unknown)) return {&condition_.pinned->word, 1};
  return candidates_.words(unknown);
}

bool QuerySearch::find(const Condition& condition) {
  condition_ = condition;
  return std::ranges::any_of(constraints_.s_term_options, [&](Unknown s_term_token) {
    if (condition.pins_an_x_term && is_pinned(s_term_token)) return false;
    return s_term_token == condition.s_term_token.value_or(s_term_token) && !is_capped() &&
           find_with_s_term(s_term_token);
  });
}

bool QuerySearch::find_with_s_term(Unknown s_term_token) {
  order_ = constraints_.terms;
  std::erase(order_, s_term_token);
  // Terms with few candidates go first, so that a dead end shows early.
  std::ranges::sort(order_, {}, [&](Unknown term) {
    return std::tuple(choices(term).size(), alike_[term], term);
  });
  // The s-term's word must be a candidate of both its unknowns. The shorter list is walked.
  const Unknown by_rows = constraints_.s_term;
  const bool walks_token =
      is_pinned(s_term_token) ||
      (!is_pinned(by_rows) && choices(s_term_token).size() < choices(by_rows).size());
  const Unknown walked = walks_token ? s_term_token : by_rows;
  const Unknown checked = walks_token ? by_rows : s_term_token;
  for (const WordRank word : choices(walked)) {
    if (!may_try_again()) return false;
    if (word == condition_.banned || !candidates_.may_be(checked, word)) continue;
    s_term_ = word;
    x_terms_.clear();
    if (!extend()) continue;
    allowed_.insert({{s_term_token, word}, {constraints_.s_term, word}});
    for (std::size_t i = 0; i < order_.size(); ++i) allowed_.insert({order_[i], x_terms_[i]});
    allowed_x_terms_.insert(x_terms_.begin(), x_terms_.end());
    return true;
  }
  return false;
}

// Gives the next x-term a word, and so on until the query is whole and fits.
bool QuerySearch::extend() {
  const std::size_t slot = x_terms_.size();
  if (slot == order_.size()) return fits_counts();
  const Unknown term = order_[slot];
  std::span<const WordRank> words = choices(term);
  // Terms with the same possible words can trade places, so one order of them is enough.
  if (slot > 0 && !is_pinned(term) && !is_pinned(order_[slot - 1]) &&
      alike_[term] == alike_[order_[slot - 1]]) {
    words = {std::ranges::upper_bound(words, x_terms_.back()), words.end()};
  }
  for (const WordRank word : words) {
    if (!may_try_again()) return false;
    if (word == s_term_ || word == condition_.banned || std::ranges::count(x_terms_, word) > 0 ||
        !is_frequent_enough(word)) {
      continue;
    }
    x_terms_.push_back(word);
    if (fits_placed_rows() && fits_shared_x_terms() && extend()) return true;
    x_terms_.pop_back();
  }
  return false;
}

// The s-term is the rarest, and the first in byte order of equally rare ones.
bool QuerySearch::is_frequent_enough(WordRank x_term) const {
  const std::size_t least = constraints_.seen->rows.size() + (x_term < s_term_ ? 1 : 0);
  return constraints_.unknown_rows >= least ||
         constraints_.unknown_rows +
                 known_.blocks_with(x_term, constraints_.seen->after_batch).size() >=
             least;
}

std::size_t QuerySearch::held_by(Block block) const {
  std::size_t held = 0;
  for (const WordRank word : x_terms_) held += known_.has(block, word) ? 1U : 0U;
  return held;
}

// Reads cross-tag-equality. Enough of the x-terms must still be able to be another search's too.
bool QuerySearch::fits_shared_x_terms() const {
  const std::size_t terms_to_come = order_.size() - x_terms_.size();
  return std::ranges::all_of(constraints_.shared, [&](const SearchConstraints::Shared& shared) {
    const auto& words = shared.other->x_term_words;
    if (!words || shared.count <= terms_to_come) return true;
    const auto is_theirs = [&](WordRank word) { return std::ranges::binary_search(*words, word); };
    return std::cmp_greater_equal(std::ranges::count_if(x_terms_, is_theirs),
                                  shared.count - terms_to_come);
  });
}

// Reads upload-order and filter-bits. Each placed row must still be able to end up with the number
// of x-terms that it was seen to hold.
bool QuerySearch::fits_placed_rows() const {
  const std::size_t terms_to_come = order_.size() - x_terms_.size();
  return std::ranges::all_of(constraints_.placed_rows, [&](const auto& row) {
    const std::size_t so_far = held_by(row.block);
    return so_far <= row.held && row.held <= so_far + terms_to_come;
  });
}

// Reads filter-bits if they show, and otherwise the match bits. The known documents with the s-term
// would each give a row. Those rows must find room among the ones that were seen, and no known
// document may match that is not in the answer.
bool QuerySearch::fits_counts() {
  const std::uint32_t now = constraints_.seen->after_batch;
  const auto& by_batch = constraints_.rows_by_class;
  std::size_t live_matches = 0;
  auto of_batch = by_batch.end();
  for (const Block block : known_.blocks_with(s_term_, now)) {
    const std::size_t held = held_by(block);
    const bool matches = held == x_terms_.size();
    if (matches && known_.is_live(block, now)) ++live_matches;
    if (live_matches > constraints_.answer.size()) return false;
    if (by_batch.empty()) continue;
    if (of_batch == by_batch.end() || of_batch->first != known_.batch_of(block)) {
      of_batch = by_batch.find(known_.batch_of(block));
      if (of_batch == by_batch.end()) return false;
      used_by_class_.assign(of_batch->second.size(), 0);
    }
    const std::size_t row_class = constraints_.shows_x_term_counts ? held : std::size_t{matches};
    if (++used_by_class_[row_class] > of_batch->second[row_class]) return false;
  }
  return true;
}

}  // namespace espcks::audit::attack
