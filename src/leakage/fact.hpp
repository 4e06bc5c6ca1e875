#pragma once

#include <array>
#include <optional>
#include <variant>

#include "support/text.hpp"

namespace espcks::audit {

enum class FindingKind : std::uint8_t {
  // What the findings F1 to F7 and F9 of spec/errata.md predict.
  wrong_answer,
  filter_bits,
  pair_result,
  forward_link,
  keyword_equality,
  keyword_presence,
  cross_tag_equality,
  dead_match,
  sizes,
  upload_order,
  // The general checks find these, whatever their cause.
  not_simulatable,
  not_random,
  protocol_violation,
  history_mismatch,
  // Only the gate finds this, with the client's keys or by comparing a server with ours.
  nonconforming,
};

struct KindText {
  std::string_view name;
  std::string_view citation;  // the places in spec/ that explain it
};

/// In the order of `FindingKind`.
inline constexpr auto kKinds = std::to_array<KindText>({
    {"wrong-answer", "F3, A3.57-60"},
    {"filter-bits", "F1, A1.8, A2.25"},
    {"pair-result", "F1, A3.27"},
    {"forward-link", "F2, A2.25"},
    {"keyword-equality", "F4, A3.3"},
    {"keyword-presence", "F4, A3.6"},
    {"cross-tag-equality", "F5, A3.27"},
    {"dead-match", "F6, A3.47"},
    {"sizes", "F7, A2.26, A3.4"},
    {"upload-order", "F9, A2.26"},
    {"not-simulatable", "audit.md"},
    {"not-random", "audit.md"},
    {"protocol-violation", "wire.md"},
    {"history-mismatch", "audit.md"},
    {"nonconforming", "wire.md"},
});

inline std::string_view name_of(FindingKind kind) {
  return kKinds.at(static_cast<std::size_t>(kind)).name;
}

enum class Phase : std::uint8_t { update, search };

/// One row of one search. Both count from 0.
struct RowIndex {
  std::size_t search = 0;
  std::size_t row = 0;

  auto operator<=>(const RowIndex&) const = default;
};

/// "row 2 of search 1", counting from 1.
inline std::string describe(RowIndex row) {
  return concat("row ", row.row + 1, " of search ", row.search + 1);
}

/// The things that an observer can claim to know. Searches and rows count from 0, and batches from
/// 1. Each says which kind of finding it is if no leakage function gives it, and whether an update
/// or a search shows it. spec/errata.md describes the findings, such as F1.
namespace fact {

/// The filter's bits can be read after this batch. Their number gives an estimate of how many
/// different triples it holds (F1).
struct FilterLoad {
  static constexpr FindingKind kKind = FindingKind::filter_bits;
  static constexpr Phase kPhase = Phase::update;

  std::size_t batch = 0;
  std::size_t triples = 0;

  [[nodiscard]] std::string sentence() const {
    return concat("the bits are readable after batch ", batch, ": about ",
                  counted(triples, "different triple"));
  }
  auto operator<=>(const FilterLoad&) const = default;
};

/// A row fails its search, and has exactly this many of the x-terms (F1).
struct XTermsHeld {
  static constexpr FindingKind kKind = FindingKind::pair_result;
  static constexpr Phase kPhase = Phase::search;

  RowIndex row;
  std::size_t held = 0;

  [[nodiscard]] std::string sentence() const {
    return concat(describe(row), " fails with exactly ", counted(held, "x-term"), " held");
  }
  auto operator<=>(const XTermsHeld&) const = default;
};

/// A batch after the search gave the row one of that search's x-terms (F2).
struct LaterAdded {
  static constexpr FindingKind kKind = FindingKind::forward_link;
  static constexpr Phase kPhase = Phase::update;

  RowIndex row;
  std::size_t batch = 0;

  [[nodiscard]] std::string sentence() const {
    return concat("batch ", batch, " adds a searched word to ", describe(row));
  }
  auto operator<=>(const LaterAdded&) const = default;
};

/// A search has at least this many of the keywords of an earlier one (F4).
struct SharedTerms {
  static constexpr FindingKind kKind = FindingKind::keyword_equality;
  static constexpr Phase kPhase = Phase::search;

  std::size_t search = 0;
  std::size_t earlier_search = 0;
  std::size_t keywords = 0;

  [[nodiscard]] std::string sentence() const {
    return concat("search ", search + 1, " repeats ", counted(keywords, "keyword"), " of search ",
                  earlier_search + 1);
  }
  auto operator<=>(const SharedTerms&) const = default;
};

/// Exactly this many of a search's keywords were never added (F4).
struct AbsentTerms {
  static constexpr FindingKind kKind = FindingKind::keyword_presence;
  static constexpr Phase kPhase = Phase::search;

  std::size_t search = 0;
  std::size_t keywords = 0;

  [[nodiscard]] std::string sentence() const {
    return concat("search ", search + 1, " has exactly ", counted(keywords, "keyword"),
                  " never added");
  }
  auto operator<=>(const AbsentTerms&) const = default;
};

/// Two rows are of one document, and were tested for one x-term (F5).
struct SameCrossTag {
  static constexpr FindingKind kKind = FindingKind::cross_tag_equality;
  static constexpr Phase kPhase = Phase::search;

  RowIndex row;
  RowIndex earlier_row;

  [[nodiscard]] std::string sentence() const {
    return concat(describe(row), " repeats a cross-tag of search ", earlier_row.search + 1);
  }
  auto operator<=>(const SameCrossTag&) const = default;
};

/// A row has every x-term. That is a leak only if its document was deleted (F6), so a reader is
/// shown it only then.
struct RowMatches {
  static constexpr FindingKind kKind = FindingKind::dead_match;
  static constexpr Phase kPhase = Phase::search;

  RowIndex row;

  [[nodiscard]] std::string sentence() const {
    return concat(describe(row), " matches and is not in TimeDB(q)");
  }
  auto operator<=>(const RowMatches&) const = default;
};

/// A row's entry had this index, from 0, in the upload of its batch (F9).
struct PlaceInBatch {
  static constexpr FindingKind kKind = FindingKind::upload_order;
  static constexpr Phase kPhase = Phase::search;

  RowIndex row;
  std::size_t entry = 0;

  [[nodiscard]] std::string sentence() const {
    return concat(describe(row), " is entry ", entry + 1, " of its batch");
  }
  auto operator<=>(const PlaceInBatch&) const = default;
};

/// By the last search, more pairs of rows had been uploaded in their own order than chance
/// explains (F9).
struct RowsKeepOrder {
  static constexpr FindingKind kKind = FindingKind::upload_order;
  static constexpr Phase kPhase = Phase::search;

  std::size_t search = 0;
  std::size_t in_order = 0;
  std::size_t pairs = 0;

  [[nodiscard]] std::string sentence() const {
    return concat("a batch shows the order of L: ", in_order, " of ", pairs,
                  " pairs of rows were sent in their order");
  }
  auto operator<=>(const RowsKeepOrder&) const = default;
};

/// A batch has this many triples (F7).
struct BatchSize {
  static constexpr FindingKind kKind = FindingKind::sizes;
  static constexpr Phase kPhase = Phase::update;

  std::size_t batch = 0;
  std::size_t triples = 0;

  [[nodiscard]] std::string sentence() const {
    return concat("batch ", batch, " has ", counted(triples, "triple"));
  }
  auto operator<=>(const BatchSize&) const = default;
};

/// This many keywords exist after a batch (F7). The observer takes that from the length of C.
struct VocabularySize {
  static constexpr FindingKind kKind = FindingKind::sizes;
  static constexpr Phase kPhase = Phase::update;

  std::size_t batch = 0;
  std::size_t keywords = 0;

  [[nodiscard]] std::string sentence() const {
    return concat("the index has ", counted(keywords, "keyword"), " after batch ", batch);
  }
  auto operator<=>(const VocabularySize&) const = default;
};

/// A search has this many keywords (F7).
struct QuerySize {
  static constexpr FindingKind kKind = FindingKind::sizes;
  static constexpr Phase kPhase = Phase::search;

  std::size_t search = 0;
  std::size_t keywords = 0;

  [[nodiscard]] std::string sentence() const {
    return concat("search ", search + 1, " has ", counted(keywords, "keyword"));
  }
  auto operator<=>(const QuerySize&) const = default;
};

}  // namespace fact

/// Facts sort by their type, in this order, and reports list their findings in that order too.
using Fact =
    std::variant<fact::FilterLoad, fact::XTermsHeld, fact::LaterAdded, fact::SharedTerms,
                 fact::AbsentTerms, fact::SameCrossTag, fact::RowMatches, fact::BatchSize,
                 fact::VocabularySize, fact::QuerySize, fact::PlaceInBatch, fact::RowsKeepOrder>;

/// Whether a fact has one of these types.
template <class... Types>
bool is(const Fact& fact) {
  return (std::holds_alternative<Types>(fact) || ...);
}

FindingKind kind_of(const Fact& fact);
Phase phase_of(const Fact& fact);
/// The batch or the search at which the server learns it. `phase_of` says which of the two.
std::size_t batch_or_search_of(const Fact& fact);
/// The row that it is about, if it is about one.
std::optional<RowIndex> row_of(const Fact& fact);

/// As a sentence, with no plaintext.
std::string describe(const Fact& fact);

}  // namespace espcks::audit
