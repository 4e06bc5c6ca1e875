#include "audit/seen/appearance.hpp"

#include "audit/seen/canonical.hpp"
#include "audit/seen/observers.hpp"
#include "scheme/base/text.hpp"

namespace espcks::audit {
namespace {

using Rank = Sign::Rank;
using Signs = std::set<Sign>;

/// `places` has, for each value, where it occurs.
template <class Value>
void add_sharing(const std::map<Value, std::vector<std::string>>& places, Rank rank,
                 const std::string& what, Signs& signs) {
  std::map<std::vector<std::string>, std::size_t> counts;
  for (const auto& of_value : places) ++counts[of_value.second];
  for (const auto& [sharers, count] : counts) {
    if (sharers.size() == 1) continue;
    signs.insert({rank, concat("just these share ", counted(count, what), ": ",
                               listed(sharers, std::identity(), sharers.size()))});
  }
}

void add_rows(const View& view, Signs& signs) {
  signs.insert({Rank::rows, concat("there are ", counted(view.updates.size() - 1, "update"),
                                   " and ", counted(view.searches.size(), "search", "searches"))});
  const auto positions = positions_of_rows(view);
  std::map<scheme::Address, std::string> first_seen;
  std::map<scheme::FToken, std::vector<std::string>> searches_of_token;
  std::map<scheme::Point, std::vector<std::string>> rows_of_tag;
  std::map<scheme::Point, std::vector<std::string>> slots_of_tag;
  for (std::size_t s = 0; s < view.searches.size(); ++s) {
    const SeenSearch& search = view.searches[s];
    signs.insert({Rank::rows, concat("search ", s + 1, " comes after ",
                                     counted(search.after_batch, "update"))});
    signs.insert(
        {Rank::rows, concat("search ", s + 1, " has ", counted(search.rows.size(), "row"))});
    for (const auto& ftoken : search.ftokens)
      searches_of_token[ftoken].push_back(concat("search ", s + 1));
    for (std::size_t j = 0; j < search.rows.size(); ++j) {
      const SeenRow& row = search.rows[j];
      const std::string name = concat("row ", j + 1, " of search ", s + 1);
      const auto [first, is_new] = first_seen.try_emplace(row.saddr, name);
      signs.insert({Rank::rows, concat(name, " is from batch ", row.batch)});
      signs.insert({Rank::rows, concat(name, row.matches ? " matches" : " does not match")});
      signs.insert(
          {Rank::rows, concat(name, is_new ? " was no row before" : " was " + first->second)});
      for (std::size_t slot = 0; slot < row.xtags.size(); ++slot) {
        rows_of_tag[row.xtags[slot]].push_back(name);
        slots_of_tag[row.xtags[slot]].push_back(concat("xtoken ", slot + 1, " of ", name));
      }
      signs.insert(
          {Rank::layout, concat(name, " is entry ", positions.at(row.saddr) + 1, " of its batch")});
    }
  }
  add_sharing(searches_of_token, Rank::rows, "keyword", signs);
  add_sharing(rows_of_tag, Rank::rows, "cross-tag", signs);
  add_sharing(slots_of_tag, Rank::layout, "cross-tag", signs);
}

/// The op is one byte of val, so a pad that repeats in just that byte is a leak too.
void add_op_bytes(const View& view, Signs& signs) {
  std::map<std::uint8_t, std::vector<std::string>> batches;
  for (std::size_t b = 0; b < view.updates.size(); ++b) {
    const auto& entries = view.updates[b].entries;
    for (const scheme::Entry& entry : entries.slice(0, entries.size()))
      batches[entry.val.back()].push_back(concat("an entry of batch ", b));
  }
  add_sharing(batches, Rank::layout, "encrypted op", signs);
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
                     : Sign{Rank::form, concat(counted(count, "block"),
                                               " of 16 bytes, each the same in: ", where)});
  }
}

}  // namespace

std::set<Sign> appearance_of(const View& view) {
  Signs signs;
  for (const Fact& fact : observe(view)) {
    // The rows say these in full.
    constexpr std::array kOfRows{Fact::About::row_matches, Fact::About::shared_terms,
                                 Fact::About::same_cross_tag};
    if (std::ranges::count(kOfRows, fact.about) > 0) continue;
    signs.insert(
        {fact.about == Fact::About::filter_load ? Rank::load : Rank::fact, describe(fact)});
  }
  add_rows(view, signs);
  add_op_bytes(view, signs);
  add_form(view, signs);
  return signs;
}

}  // namespace espcks::audit
