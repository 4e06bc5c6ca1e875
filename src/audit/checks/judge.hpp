#pragma once

#include "audit/plain/leakage.hpp"
#include "audit/seen/observers.hpp"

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
  Judgement filter_load(const Fact& fact);
  [[nodiscard]] Judgement about_row(const Fact& fact) const;
  [[nodiscard]] Judgement about_terms(const Fact& fact) const;
  [[nodiscard]] Judgement shared_terms(const Fact& fact) const;
  [[nodiscard]] Judgement same_cross_tag(const Fact& fact) const;

  const PlainIndex& index_;
  const PaperLeakage& paper_;
  const CorrectedLeakage& corrected_;
  std::vector<std::size_t> distinct_triples_;  // after each batch; counted when first needed
};

}  // namespace espcks::audit
