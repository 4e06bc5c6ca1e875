#pragma once

#include <set>

#include "audit/attack/known.hpp"
#include "audit/attack/unknowns.hpp"

namespace espcks::audit::attack {

/// How many words may be tried in one look at one search.
inline constexpr std::size_t kMostTries = 400'000;

/// One search that has rows and a known number of terms, as constraints on its words.
struct Clue {
  const Sightings::Search* seen = nullptr;
  Unknown s_term = 0;
  std::vector<Unknown> terms;
  std::vector<Unknown> roles;    // those of `terms` that may be the s-term
  std::vector<Block> answer;     // the known part, whose blocks have every word that a term may be
  std::size_t unknown_rows = 0;  // the most that one word can have in documents that are not known
  bool is_counted = false;       // each row's number of x-terms shows
  /// By batch and class, how many rows may be of known documents. A row's class is its number of
  /// x-terms if that shows, and otherwise its match bit. Empty if neither does.
  std::map<std::uint32_t, std::vector<std::size_t>> room;
  std::vector<std::pair<Block, std::size_t>> held;  // rows whose block is known, and their x-terms
};

/// Looks for queries that fit one search. Past `kMostTries`, it takes whatever is asked to fit.
class Fitter {
 public:
  Fitter(const Known& known, const Unknowns& unknowns, const Clue& clue);

  /// Whether some query that fits has `word` for `unknown`, which is a term or the s-term.
  bool allows(Unknown unknown, Word word);
  /// Whether some query that fits has this term as its s-term.
  bool allows_role(Unknown term);
  /// The words that every query which fits has.
  std::set<Word> certain_words();

  [[nodiscard]] bool is_capped() const { return tries_ > kMostTries; }

 private:
  struct Demand {
    std::optional<std::pair<Unknown, Word>> pinned;
    std::optional<Unknown> role;
    std::optional<Word> banned;
  };

  bool find(const Demand& demand);
  bool find_with_role(Unknown role);
  bool extend();
  [[nodiscard]] std::span<const Word> choices(Unknown unknown) const;
  [[nodiscard]] bool is_pinned(Unknown unknown) const {
    return demand_.pinned && demand_.pinned->first == unknown;
  }
  [[nodiscard]] bool is_frequent_enough(Word x_term) const;
  [[nodiscard]] std::size_t held_by(Block block) const;
  [[nodiscard]] bool fits_held() const;
  bool fits_counts();

  const Known& known_;
  const Unknowns& unknowns_;
  const Clue& clue_;
  std::size_t tries_ = 0;
  std::map<Unknown, Unknown> alike_;  // each term's first one with the same possible words
  std::set<std::pair<Unknown, Word>> allowed_;

  Demand demand_;
  std::vector<Unknown> order_;  // of the x-terms
  Word s_term_ = 0;
  std::vector<Word> x_terms_;
  std::vector<std::size_t> used_;
};

}  // namespace espcks::audit::attack
