#pragma once

#include "leakage/labeller.hpp"
#include "leakage/view/view.hpp"

namespace espcks::audit {

/// A search with each random value replaced by a label, so that only equalities remain. Tokens,
/// entries and cross-tags are numbered apart, each from 0 in the order of first appearance.
struct LabelledSearch {
  struct Row {
    Label entry = 0;
    std::vector<Label> cross_tags;  // in the order of the row's xtokens
  };

  std::vector<std::vector<Label>> overtaken;  // the tokens of each round 1 under an old r
  std::vector<Label> tokens;
  std::vector<Row> rows;
};

/// One for each search of the view, with the same lists in the same order.
std::vector<LabelledSearch> label_searches(const View& view);

}  // namespace espcks::audit
