#pragma once

#include <variant>

#include "audit/finding.hpp"

namespace espcks::audit {

/// The things that an observer can claim to know. Searches and rows count from 0, and batches from
/// 1. Each says which kind of finding it is if no leakage function gives it, and whether an update
/// or a search shows it. spec/errata.md describes the findings, such as F1.
namespace fact {

/// The filter's bits can be read after this batch. Their number gives an estimate of how many
/// different triples it holds (F1).
struct FilterLoad {
  static constexpr Kind kKind = Kind::filter_bits;
  static constexpr Phase kPhase = Phase::update;

  std::size_t batch = 0;
  std::size_t triples = 0;

  auto operator<=>(const FilterLoad&) const = default;
};

/// A row fails its search, and has exactly this many of the x-terms (F1).
struct XTermsHeld {
  static constexpr Kind kKind = Kind::pair_result;
  static constexpr Phase kPhase = Phase::search;

  RowIndex row;
  std::size_t held = 0;

  auto operator<=>(const XTermsHeld&) const = default;
};

/// A batch after the search gave the row one of that search's x-terms (F2).
struct LaterAdded {
  static constexpr Kind kKind = Kind::forward_link;
  static constexpr Phase kPhase = Phase::update;

  RowIndex row;
  std::size_t batch = 0;

  auto operator<=>(const LaterAdded&) const = default;
};

/// A search has at least this many of the keywords of an earlier one (F4).
struct SharedTerms {
  static constexpr Kind kKind = Kind::keyword_equality;
  static constexpr Phase kPhase = Phase::search;

  std::size_t search = 0;
  std::size_t earlier_search = 0;
  std::size_t keywords = 0;

  auto operator<=>(const SharedTerms&) const = default;
};

/// Exactly this many of a search's keywords were never added (F4).
struct AbsentTerms {
  static constexpr Kind kKind = Kind::keyword_presence;
  static constexpr Phase kPhase = Phase::search;

  std::size_t search = 0;
  std::size_t keywords = 0;

  auto operator<=>(const AbsentTerms&) const = default;
};

/// Two rows are of one document, and were tested for one x-term (F5).
struct SameCrossTag {
  static constexpr Kind kKind = Kind::cross_tag_equality;
  static constexpr Phase kPhase = Phase::search;

  RowIndex row;
  RowIndex earlier_row;

  auto operator<=>(const SameCrossTag&) const = default;
};

/// A row has every x-term. That is a leak only if its document was deleted (F6).
struct RowMatches {
  static constexpr Kind kKind = Kind::dead_match;
  static constexpr Phase kPhase = Phase::search;

  RowIndex row;

  auto operator<=>(const RowMatches&) const = default;
};

/// A row's entry had this index, from 0, in the upload of its batch (F9).
struct PlaceInBatch {
  static constexpr Kind kKind = Kind::upload_order;
  static constexpr Phase kPhase = Phase::search;

  RowIndex row;
  std::size_t entry = 0;

  auto operator<=>(const PlaceInBatch&) const = default;
};

/// A batch has this many triples (F7).
struct BatchSize {
  static constexpr Kind kKind = Kind::sizes;
  static constexpr Phase kPhase = Phase::update;

  std::size_t batch = 0;
  std::size_t triples = 0;

  auto operator<=>(const BatchSize&) const = default;
};

/// This many keywords exist after a batch (F7).
struct VocabularySize {
  static constexpr Kind kKind = Kind::sizes;
  static constexpr Phase kPhase = Phase::update;

  std::size_t batch = 0;
  std::size_t keywords = 0;

  auto operator<=>(const VocabularySize&) const = default;
};

/// A search has this many keywords (F7).
struct QuerySize {
  static constexpr Kind kKind = Kind::sizes;
  static constexpr Phase kPhase = Phase::search;

  std::size_t search = 0;
  std::size_t keywords = 0;

  auto operator<=>(const QuerySize&) const = default;
};

}  // namespace fact

/// Facts sort by their type, in this order, and reports list their findings in that order too.
using Fact = std::variant<fact::FilterLoad, fact::XTermsHeld, fact::LaterAdded, fact::SharedTerms,
                          fact::AbsentTerms, fact::SameCrossTag, fact::RowMatches, fact::BatchSize,
                          fact::VocabularySize, fact::QuerySize, fact::PlaceInBatch>;

/// Whether a fact has one of these types.
template <class... Types>
bool is(const Fact& fact) {
  return (std::holds_alternative<Types>(fact) || ...);
}

Kind kind_of(const Fact& fact);
Phase phase_of(const Fact& fact);
/// The batch or the search at which the server learns it. `phase_of` says which of the two.
std::size_t batch_or_search_of(const Fact& fact);
/// The row that it is about, if it is about one.
std::optional<RowIndex> row_of(const Fact& fact);

/// As a sentence, with no plaintext.
std::string describe(const Fact& fact);

}  // namespace espcks::audit
