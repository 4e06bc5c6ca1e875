#include "leakage/functions.hpp"

namespace espcks::audit {
namespace {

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

void renumber(std::vector<CorrectedLeakage::Search>& searches) {
  renumber_terms(searches);
  renumber_cross_tags(searches);
}

}  // namespace espcks::audit
