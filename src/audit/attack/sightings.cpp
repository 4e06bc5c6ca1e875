#include "audit/attack/sightings.hpp"

#include "audit/labeller.hpp"
#include "audit/seen/canonical.hpp"
#include "audit/seen/observers.hpp"

namespace espcks::audit::attack {

Sightings sightings_in(const View& view, const std::vector<Answer>& fetched) {
  const Filters filters = read_filters(view);
  std::map<scheme::Address, std::size_t> positions;
  if (view.param.profile == scheme::Profile::paper) positions = positions_of_rows(view);
  Labeller<scheme::Address> s_term;
  Labeller<scheme::FToken> token;
  Labeller<scheme::Point> tag;
  Sightings seen;
  for (const SeenUpdate& update : view.updates) seen.batch_sizes.push_back(update.entries.size());
  for (const SeenSearch& search : view.searches) {
    Sightings::Search sighted{.after_batch = search.after_batch,
                              .answer = fetched.at(seen.searches.size())};
    if (!search.rows.empty()) {
      sighted.terms = search.rows.front().xtags.size() + 1;
      sighted.s_term = s_term(search.rows.front().saddr);
    }
    for (const scheme::FToken& ftoken : search.ftokens) sighted.tokens.push_back(token(ftoken));
    const auto& filter = filters[search.after_batch];
    for (const SeenRow& row : search.rows) {
      Sightings::Row& to = sighted.rows.emplace_back(Sightings::Row{row.batch, row.matches});
      if (positions.contains(row.saddr)) to.position = positions.at(row.saddr);
      for (const scheme::Point& xtag : row.xtags) {
        to.tags.push_back(
            {tag(xtag), filter ? std::optional(filter->contains(xtag)) : std::nullopt});
      }
    }
    seen.searches.push_back(std::move(sighted));
  }
  return seen;
}

}  // namespace espcks::audit::attack
