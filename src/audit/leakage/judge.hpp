#pragma once

#include "audit/history/leakage_functions.hpp"
#include "audit/view/fact.hpp"

namespace espcks::audit {

struct Judgement {
  bool is_true = false;       // of the history
  bool in_paper = false;      // follows from the paper's leakage function
  bool in_corrected = false;  // follows from the corrected one
};

/// Confirms an observer's facts against the history, and says which function gives them.
/// The view must have the history's batches, searches and rows.
class Judge {
 public:
  Judge(const PlainIndex& index, const PaperLeakage& paper, const CorrectedLeakage& corrected)
      : index_(index), paper_(paper), corrected_(corrected) {}

  Judgement operator()(const Fact& fact);

 private:
  Judgement judge(const fact::FilterLoad& load);
  [[nodiscard]] Judgement judge(const fact::XTermsHeld& count) const;
  [[nodiscard]] Judgement judge(const fact::LaterAdded& link) const;
  [[nodiscard]] Judgement judge(const fact::SharedTerms& shared) const;
  [[nodiscard]] Judgement judge(const fact::AbsentTerms& absent) const;
  [[nodiscard]] Judgement judge(const fact::SameCrossTag& repeat) const;
  [[nodiscard]] Judgement judge(const fact::RowMatches& match) const;
  [[nodiscard]] Judgement judge(const fact::BatchSize& size) const;
  [[nodiscard]] Judgement judge(const fact::VocabularySize& size) const;
  [[nodiscard]] Judgement judge(const fact::QuerySize& size) const;
  [[nodiscard]] Judgement judge(const fact::PlaceInBatch& place) const;

  [[nodiscard]] const CorrectedLeakage::Row& corrected_row(RowIndex index) const {
    return corrected_.searches[index.search].rows[index.row];
  }

  const PlainIndex& index_;
  const PaperLeakage& paper_;
  const CorrectedLeakage& corrected_;
  std::vector<std::size_t> distinct_triples_;  // after each batch; counted when first needed
};

}  // namespace espcks::audit
