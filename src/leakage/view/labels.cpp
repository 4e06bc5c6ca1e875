#include "leakage/view/labels.hpp"

namespace espcks::audit {

std::vector<LabelledSearch> label_searches(const View& view) {
  Labeller<scheme::FToken> token;
  Labeller<scheme::Address> entry;
  Labeller<scheme::Point> cross_tag;
  const auto label_all = [](const auto& values, auto& labeller) {
    std::vector<Label> labels;
    for (const auto& value : values) labels.push_back(labeller(value));
    return labels;
  };
  std::vector<LabelledSearch> searches;
  for (const SeenSearch& search : view.searches) {
    LabelledSearch& labelled = searches.emplace_back();
    for (const StaleNonceRound& round : search.overtaken) {
      labelled.overtaken.push_back(label_all(round.ftokens, token));
    }
    labelled.tokens = label_all(search.ftokens, token);
    for (const SeenRow& row : search.rows) {
      labelled.rows.push_back({entry(row.saddr), label_all(row.xtags, cross_tag)});
    }
  }
  return searches;
}

}  // namespace espcks::audit
