#pragma once

#include "leakage/functions.hpp"
#include "leakage/view/view.hpp"

/// The comparison of the server's view with the leakage functions. It is one value, and the
/// findings, the verdicts and every output are read from it.
namespace espcks::audit {

/// The true facts that the server learns at one step, and that a function does not give.
struct Beyond {
  std::vector<Fact> both_functions;
  std::vector<Fact> only_the_papers;  // the corrected function gives these

  /// All that is beyond one function, sorted.
  [[nodiscard]] std::vector<Fact> of(LeakageFunction function) const;
};

/// One update or one search.
template <class Paper, class Corrected>
struct ComparedStep {
  struct Allowed {
    Paper paper;  // with one timestamp for a batch
    Corrected corrected;
  };

  Allowed allowed;
  /// The view, in the terms of the corrected function. None if the view is not of this history.
  std::optional<Corrected> seen;
  Beyond beyond;
};

using ComparedUpdate = ComparedStep<PaperLeakage::Update, CorrectedLeakage::Update>;
using ComparedSearch = ComparedStep<PaperLeakage::Search, CorrectedLeakage::Search>;

struct Comparison {
  std::vector<ComparedUpdate> updates;  // batch b is updates[b - 1]
  std::vector<ComparedSearch> searches;
  std::size_t true_facts = 0;     // whether they are allowed or not
  std::vector<Fact> false_facts;  // that an observer stated, and the history does not bear out

  /// Calls `visit` with the `beyond` of each update, and then of each search.
  void for_each_step(const auto& visit) const {
    for (const ComparedUpdate& update : updates) visit(update.beyond);
    for (const ComparedSearch& search : searches) visit(search.beyond);
  }
};

/// The view must have the history's batches, searches and rows, which alignment.hpp checks. That
/// also finds the rows that matched by an error of the Bloom filter.
Comparison compare(const View& view, const PlainIndex& index,
                   const std::vector<RowIndex>& false_positives, bool is_variant);

/// Only the side of the functions, for when there is no such view.
Comparison what_is_allowed(const PlainIndex& index);

/// One fact of each type that `other`, a simulated view of the same history, shows beyond the
/// paper's function, and that the compared view does not.
std::vector<Fact> shown_only_by(const View& other, const PlainIndex& index,
                                const Comparison& comparison);

struct Judgement {
  bool is_true = false;       // of the history
  bool in_paper = false;      // follows from the paper's function
  bool in_corrected = false;  // follows from the corrected one
};

/// How `compare` classes one fact. `so_far` must have each step's `allowed`.
Judgement judge(const Fact& fact, const PlainIndex& index, const Comparison& so_far);

}  // namespace espcks::audit
