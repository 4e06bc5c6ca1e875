#include "audit/attack/fitter.hpp"

namespace espcks::audit::attack {

Fitter::Fitter(const Known& known, const Unknowns& unknowns, const Clue& clue)
    : known_(known), unknowns_(unknowns), clue_(clue) {
  for (const Unknown term : clue.terms) {
    alike_[term] = *std::ranges::find_if(clue.terms, [&](Unknown other) {
      return &unknowns.words(other) == &unknowns.words(term) ||
             unknowns.words(other) == unknowns.words(term);
    });
  }
}

bool Fitter::allows(Unknown unknown, Word word) {
  return allowed_.contains({unknown, word}) || find({.pinned = {{unknown, word}}}) || is_capped();
}

bool Fitter::allows_role(Unknown term) { return find({.role = term}) || is_capped(); }

std::set<Word> Fitter::certain_words() {
  std::set<Word> certain;
  if (!find({})) return certain;
  std::vector<Word> one_query = x_terms_;
  one_query.push_back(s_term_);
  for (const Word word : one_query) {
    if (!find({.banned = word}) && !is_capped()) certain.insert(word);
  }
  return certain;
}

std::span<const Word> Fitter::choices(Unknown unknown) const {
  if (demand_.pinned && demand_.pinned->first == unknown) return {&demand_.pinned->second, 1};
  return unknowns_.words(unknown);
}

bool Fitter::find(const Demand& demand) {
  demand_ = demand;
  return std::ranges::any_of(clue_.roles, [&](Unknown role) {
    return role == demand.role.value_or(role) && !is_capped() && find_with_role(role);
  });
}

bool Fitter::find_with_role(Unknown role) {
  order_ = clue_.terms;
  std::erase(order_, role);
  std::ranges::sort(order_, {}, [&](Unknown term) {
    return std::tuple(choices(term).size(), alike_[term], term);
  });
  const bool has_fewer = is_pinned(role) || (!is_pinned(clue_.s_term) &&
                                             choices(role).size() < choices(clue_.s_term).size());
  for (const Word word : choices(has_fewer ? role : clue_.s_term)) {
    if (++tries_ > kMostTries) return false;
    if (word == demand_.banned || !unknowns_.may_be(has_fewer ? clue_.s_term : role, word))
      continue;
    s_term_ = word;
    x_terms_.clear();
    if (!extend()) continue;
    allowed_.insert({{role, word}, {clue_.s_term, word}});
    for (std::size_t i = 0; i < order_.size(); ++i) allowed_.emplace(order_[i], x_terms_[i]);
    return true;
  }
  return false;
}

bool Fitter::extend() {
  const std::size_t slot = x_terms_.size();
  if (slot == order_.size()) return fits_counts();
  const Unknown term = order_[slot];
  std::span<const Word> words = choices(term);
  // Terms with the same possible words can trade places, so one order of them is enough.
  if (slot > 0 && !is_pinned(term) && !is_pinned(order_[slot - 1]) &&
      alike_[term] == alike_[order_[slot - 1]]) {
    words = {std::ranges::upper_bound(words, x_terms_.back()), words.end()};
  }
  for (const Word word : words) {
    if (++tries_ > kMostTries) return false;
    if (word == s_term_ || word == demand_.banned || std::ranges::count(x_terms_, word) > 0 ||
        !is_frequent_enough(word)) {
      continue;
    }
    x_terms_.push_back(word);
    if (fits_held() && extend()) return true;
    x_terms_.pop_back();
  }
  return false;
}

// The s-term is the rarest, and the first in byte order of equally rare ones.
bool Fitter::is_frequent_enough(Word x_term) const {
  const std::size_t least = clue_.seen->rows.size() + (x_term < s_term_ ? 1 : 0);
  return clue_.unknown_rows >= least ||
         clue_.unknown_rows + known_.blocks_with(x_term, clue_.seen->after_batch).size() >= least;
}

std::size_t Fitter::held_by(Block block) const {
  std::size_t held = 0;
  for (const Word word : x_terms_) held += known_.has(block, word) ? 1U : 0U;
  return held;
}

bool Fitter::fits_held() const {
  return std::ranges::all_of(clue_.held, [&](const auto& row) {
    const std::size_t so_far = held_by(row.first);
    return so_far <= row.second && row.second <= so_far + order_.size() - x_terms_.size();
  });
}

bool Fitter::fits_counts() {
  const std::uint32_t now = clue_.seen->after_batch;
  std::size_t live_matches = 0;
  auto room = clue_.room.end();
  for (const Block block : known_.blocks_with(s_term_, now)) {
    const std::size_t held = held_by(block);
    const bool matches = held == x_terms_.size();
    if (matches && known_.is_live(block, now) && ++live_matches > clue_.answer.size()) return false;
    if (clue_.room.empty()) continue;
    if (room == clue_.room.end() || room->first != known_.batch_of(block)) {
      room = clue_.room.find(known_.batch_of(block));
      if (room == clue_.room.end()) return false;
      used_.assign(room->second.size(), 0);
    }
    const std::size_t of_class = clue_.is_counted ? held : std::size_t{matches};
    if (++used_[of_class] > room->second[of_class]) return false;
  }
  return true;
}

}  // namespace espcks::audit::attack
