#include "tools/attack/solver/inputs.hpp"

#include "leakage/view/labels.hpp"
#include "leakage/view/observers.hpp"

namespace espcks::audit::attack {

void erase_channel(FindingKind channel, Observations& seen) {
  for (Observations::Search& search : seen.searches) {
    if (channel == FindingKind::keyword_equality) search.tokens.clear();
    for (Observations::Row& row : search.rows) {
      if (channel == FindingKind::upload_order) row.position.reset();
      for (Observations::Tag& tag : row.tags) {
        if (channel == FindingKind::filter_bits) tag.is_set.reset();
        if (channel == FindingKind::cross_tag_equality) tag.label.reset();
      }
    }
  }
}

std::set<FindingKind> channels_in(const Observations& seen) {
  std::set<FindingKind> channels;
  for (const Observations::Search& search : seen.searches) {
    if (!search.tokens.empty()) channels.insert(FindingKind::keyword_equality);
    for (const Observations::Row& row : search.rows) {
      if (row.position) channels.insert(FindingKind::upload_order);
      for (const Observations::Tag& tag : row.tags) {
        if (tag.is_set.has_value()) channels.insert(FindingKind::filter_bits);
        if (tag.label) channels.insert(FindingKind::cross_tag_equality);
      }
    }
  }
  return channels;
}

Observations observations_in(const View& view, const std::vector<Answer>& fetched) {
  const Filters filters = read_filters(view);
  const std::vector<LabelledSearch> labels = label_searches(view);
  const std::map<scheme::Address, std::size_t> positions = upload_indices_of_rows(view);

  Observations seen;
  for (const SeenUpdate& update : view.updates) seen.batch_sizes.push_back(update.entries.size());
  for (std::size_t s = 0; s < view.searches.size(); ++s) {
    const SeenSearch& search = view.searches[s];
    Observations::Search& observed = seen.searches.emplace_back(Observations::Search{
        .after_batch = search.after_batch, .tokens = labels[s].tokens, .answer = fetched.at(s)});
    if (search.rows.empty()) continue;
    observed.terms = search.rows.front().xtags.size() + 1;
    observed.s_term = labels[s].rows.front().entry;  // one s-term always has the same first row
    const auto& filter = filters[search.after_batch];
    for (std::size_t j = 0; j < search.rows.size(); ++j) {
      const SeenRow& row = search.rows[j];
      Observations::Row observed_row{row.batch, row.matches};
      if (positions.contains(row.saddr)) observed_row.position = positions.at(row.saddr);
      for (std::size_t slot = 0; slot < row.xtags.size(); ++slot) {
        Observations::Tag tag{labels[s].rows[j].cross_tags[slot]};
        if (filter) tag.is_set = filter->contains(row.xtags[slot]);
        observed_row.tags.push_back(tag);
      }
      observed.rows.push_back(std::move(observed_row));
    }
  }
  return seen;
}

}  // namespace espcks::audit::attack
