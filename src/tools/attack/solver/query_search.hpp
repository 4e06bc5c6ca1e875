#pragma once

#include <set>

#include "tools/attack/solver/candidates.hpp"
#include "tools/attack/solver/known_documents.hpp"

namespace espcks::audit::attack {

/// How many words one `QuerySearch` may try.
inline constexpr std::size_t kMostTries = 400'000;

/// What one search demands of its words. It must have rows, and its number of terms must show.
struct SearchConstraints {
  /// A row of a known document, and the number of x-terms that it was seen to hold.
  struct PlacedRow {
    Block block = 0;
    std::size_t held = 0;
  };

  /// At least `count` of this search's x-terms are x-terms of `other` too.
  struct Shared {
    const SearchConstraints* other = nullptr;
    std::size_t count = 0;
  };

  const Observations::Search* seen = nullptr;
  /// The s-term has two unknowns: this one, from its rows, and one of `terms`, from its token.
  Unknown s_term = 0;
  std::vector<Unknown> terms;
  std::vector<Unknown> s_term_options;  // those of `terms` that may be the s-term
  std::vector<Block> answer;            // its known part
  std::size_t unknown_rows = 0;  // the most that one word can have in documents that are not known
  bool shows_x_term_counts = false;  // each row's number of x-terms shows (F1)
  /// By batch and class, how many rows may be of known documents. A row's class is its number of
  /// x-terms if that shows, and otherwise its match bit. Empty if neither does.
  std::map<std::uint32_t, std::vector<std::size_t>> rows_by_class;
  std::vector<PlacedRow> placed_rows;
  std::vector<Shared> shared;
  /// The words that may be among its x-terms, ascending, once there are few enough to list.
  std::optional<std::vector<WordRank>> x_term_words;
};

/// A backtracking search for queries that fit one search's constraints. After `kMostTries`, or at
/// the deadline, it is capped. It then says that everything fits, which names fewer words and never
/// a wrong one.
class QuerySearch {
 public:
  QuerySearch(const KnownDocuments& known, const Candidates& candidates,
              const SearchConstraints& constraints, SteadyClock::time_point deadline);

  /// Whether some query that fits has `word` for `unknown`, which is a term or the s-term.
  bool allows(Unknown unknown, WordRank word);
  /// Whether some query that fits has this term as its s-term.
  bool allows_as_s_term(Unknown term);
  /// Whether some query that fits has this word as an x-term.
  bool allows_as_x_term(WordRank word);
  /// The words that every query which fits has.
  std::set<WordRank> certain_words();

  [[nodiscard]] bool is_capped() const { return tries_ > kMostTries; }

 private:
  struct Assignment {
    Unknown unknown = 0;
    WordRank word = 0;

    auto operator<=>(const Assignment&) const = default;
  };
  /// What is asked of a query besides fitting.
  struct Condition {
    std::optional<Assignment> pinned;
    std::optional<Unknown> s_term_token;
    std::optional<WordRank> banned;
    bool pins_an_x_term = false;
  };

  bool may_try_again();
  bool find(const Condition& condition);
  bool find_with_s_term(Unknown s_term_token);
  bool extend();
  [[nodiscard]] std::span<const WordRank> choices(Unknown unknown) const;
  [[nodiscard]] bool is_pinned(Unknown unknown) const {
    return condition_.pinned && condition_.pinned->unknown == unknown;
  }
  [[nodiscard]] bool is_frequent_enough(WordRank x_term) const;
  [[nodiscard]] std::size_t held_by(Block block) const;
  [[nodiscard]] bool fits_placed_rows() const;
  [[nodiscard]] bool fits_shared_x_terms() const;
  bool fits_counts();

  const KnownDocuments& known_;
  const Candidates& candidates_;
  const SearchConstraints& constraints_;
  SteadyClock::time_point deadline_;
  std::size_t tries_ = 0;
  std::map<Unknown, Unknown> alike_;  // for each term, the first one with the same candidates
  std::set<Assignment> allowed_;      // those of the queries found so far

  std::set<WordRank> allowed_x_terms_;

  // The query that is being built.
  Condition condition_;
  std::vector<Unknown> order_;  // the x-terms, in the order in which they get words
  WordRank s_term_ = 0;
  std::vector<WordRank> x_terms_;
  std::vector<std::size_t> used_by_class_;
};

}  // namespace espcks::audit::attack
