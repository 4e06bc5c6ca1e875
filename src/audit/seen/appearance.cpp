#include "audit/seen/appearance.hpp"

#include "audit/seen/canonical.hpp"
#include "audit/seen/observers.hpp"
#include "scheme/base/text.hpp"

namespace espcks::audit {
namespace {

using Rank = Sign::Rank;
using Signs = std::set<Sign>;

void add_rows(const View& view, Signs& signs) {
  signs.insert({Rank::rows, concat("there are ", counted(view.updates.size() - 1, "update"),
                                   " and ", counted(view.searches.size(), "search", "searches"))});
  const auto positions = positions_of_rows(view);
  std::map<scheme::Address, std::string> first_seen;
  std::map<scheme::Point, std::vector<std::string>> rows_of_tag;
  for (std::size_t s = 0; s < view.searches.size(); ++s) {
    const SeenSearch& search = view.searches[s];
    signs.insert({Rank::rows, concat("search ", s + 1, " comes after ",
                                     counted(search.after_batch, "update"))});
    signs.insert(
        {Rank::rows, concat("search ", s + 1, " has ", counted(search.rows.size(), "row"))});
    for (std::size_t j = 0; j < search.rows.size(); ++j) {
      const SeenRow& row = search.rows[j];
      const std::string name = concat("row ", j + 1, " of search ", s + 1);
      const auto [first, is_new] = first_seen.try_emplace(row.saddr, name);
      signs.insert({Rank::rows, concat(name, " is from batch ", row.batch)});
      signs.insert({Rank::rows, concat(name, row.matches ? " matches" : " does not match")});
      signs.insert(
          {Rank::rows, concat(name, is_new ? " was no row before" : " was " + first->second)});
      for (const scheme::Point& xtag : row.xtags) rows_of_tag[xtag].push_back(name);
      if (positions.contains(row.saddr)) {
        signs.insert({Rank::layout,
                      concat(name, " is entry ", positions.at(row.saddr) + 1, " of its batch")});
      }
    }
  }
  std::map<std::vector<std::string>, std::size_t> tags;
  for (const auto& [xtag, rows] : rows_of_tag) ++tags[rows];
  for (const auto& [rows, count] : tags) {
    if (rows.size() == 1) continue;
    signs.insert({Rank::rows, concat("just these share ", counted(count, "cross-tag"), ": ",
                                     listed(rows, std::identity(), rows.size()))});
  }
}

void add_form(const View& view, Signs& signs) {
  const CanonicalForm form = canonical_form(view, {});
  const auto add_step = [&](const std::string& step, const std::vector<std::string>& lines) {
    for (std::size_t i = 0; i < lines.size(); ++i) {
      signs.insert({Rank::form, concat("part ", i + 1, " of ", step, " is ", lines[i])});
    }
  };
  for (std::size_t b = 0; b < form.updates.size(); ++b)
    add_step(concat("batch ", b), form.updates[b]);
  for (std::size_t s = 0; s < form.searches.size(); ++s)
    add_step(concat("search ", s + 1), form.searches[s]);
  for (const auto& [places, count] : form.repeats) {
    const std::string where =
        listed(places, [](const Place& place) { return describe(place); }, places.size());
    // How many cells recur is chance.
    signs.insert(places.front().field == Field::cell
                     ? Sign{Rank::layout, "some bytes are the same in: " + where}
                     : Sign{Rank::form, concat(16 * count, " bytes are the same in: ", where)});
  }
}

}  // namespace

std::set<Sign> appearance_of(const View& view) {
  Signs signs;
  for (const Fact& fact : observe(view)) {
    if (fact.about == Fact::About::row_matches) continue;  // the rows have that
    signs.insert(
        {fact.about == Fact::About::filter_load ? Rank::load : Rank::fact, describe(fact)});
  }
  add_rows(view, signs);
  add_form(view, signs);
  return signs;
}

}  // namespace espcks::audit
