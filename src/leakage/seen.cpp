#include "leakage/seen.hpp"

#include "leakage/view/labels.hpp"

namespace espcks::audit {
namespace {

/// A round's tokens as the corrected function would give them. A keyword is present if the server
/// finds its token among the counters of that time.
std::vector<CorrectedLeakage::Term> terms_seen(const std::vector<scheme::FToken>& ftokens,
                                               const std::vector<Label>& labels,
                                               const SeenUpdate& update) {
  const auto prefix_of = [](ByteView value) { return leading<scheme::Prefix>(value); };
  std::vector<CorrectedLeakage::Term> terms;
  for (std::size_t i = 0; i < ftokens.size(); ++i) {
    const bool is_present =
        std::ranges::binary_search(update.ecnts, prefix_of(ftokens[i]), {}, prefix_of);
    terms.push_back({labels[i], is_present});
  }
  return terms;
}

CorrectedLeakage::Search search_seen(const View& view, const SeenSearch& search,
                                     const LabelledSearch& labels) {
  CorrectedLeakage::Search seen{.after_batch = search.after_batch};
  for (std::size_t i = 0; i < search.overtaken.size(); ++i) {
    const auto& [batch, ftokens] = search.overtaken[i];
    seen.overtaken.push_back(
        {batch, terms_seen(ftokens, labels.overtaken[i], view.updates[batch])});
  }
  seen.terms = terms_seen(search.ftokens, labels.tokens, view.updates[search.after_batch]);
  for (std::size_t j = 0; j < search.rows.size(); ++j) {
    const LabelledSearch::Row& row = labels.rows[j];
    const std::set<Label> cross_tags(row.cross_tags.begin(), row.cross_tags.end());
    seen.rows.push_back({.batch = search.rows[j].batch,
                         .entry = row.entry,
                         .matches = search.rows[j].matches,
                         .cross_tags = {cross_tags.begin(), cross_tags.end()}});
  }
  return seen;
}

}  // namespace

CorrectedLeakage seen_in(const View& view) {
  CorrectedLeakage seen;
  for (const SeenUpdate& update : std::span(view.updates).subspan(1)) {
    seen.updates.push_back({.triples = update.entries.size(), .counters = update.ecnts.size()});
  }
  const std::vector<LabelledSearch> labels = label_searches(view);
  for (std::size_t s = 0; s < view.searches.size(); ++s) {
    seen.searches.push_back(search_seen(view, view.searches[s], labels[s]));
  }
  renumber(seen.searches);
  return seen;
}

}  // namespace espcks::audit
