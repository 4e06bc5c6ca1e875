#include "audit/seen/observers.hpp"

#include <cmath>

#include "scheme/base/text.hpp"

namespace espcks::audit {
namespace {

using About = Fact::About;
using Facts = std::vector<Fact>;

void for_each_row(const View& view, const auto& visit) {
  for (std::size_t s = 0; s < view.searches.size(); ++s) {
    const std::vector<SeenRow>& rows = view.searches[s].rows;
    for (std::size_t j = 0; j < rows.size(); ++j) visit(s, j, rows[j]);
  }
}

/// Setup's cells all encrypt 0. If later cells are made under the same key, most are unchanged,
/// and the others are exactly the set bits.
std::optional<scheme::BloomFilter> read_cells(const SeenUpdate& setup, const SeenUpdate& update) {
  if (setup.cells.empty() || setup.cells.size() != update.cells.size()) return std::nullopt;
  scheme::BloomFilter filter(static_cast<scheme::Position>(setup.cells.size()));
  bool any_unchanged = false;
  setup.cells.for_each_slice([&](std::size_t begin, const std::vector<scheme::Cell>& before) {
    const auto after = update.cells.slice(begin, begin + before.size());
    for (std::size_t l = begin; l < begin + before.size(); ++l) {
      if (before[l - begin] == after[l - begin]) {
        any_unchanged = true;
      } else {
        filter.set(static_cast<scheme::Position>(l));
      }
    }
  });
  return any_unchanged ? std::optional(std::move(filter)) : std::nullopt;
}

std::optional<scheme::BloomFilter> read_bits(const SeenUpdate& update, std::uint32_t capacity) {
  const scheme::Position m = scheme::filter_size(capacity);
  if (update.bits.size() != (std::size_t{m} + 7) / 8) return std::nullopt;
  scheme::BloomFilter filter(m);
  std::ranges::copy(update.bits, filter.bytes().begin());
  return filter;
}

void filter_bits(const Filters& filters, Facts& facts) {
  for (std::size_t batch = 1; batch < filters.size(); ++batch) {
    const auto& filter = filters[batch];
    if (!filter) continue;
    double set = 0;
    for (scheme::Position l = 0; l < filter->size(); ++l) set += (*filter)[l];
    const double m = filter->size();
    if (set == 0 || set == m) continue;
    const double load = -m / scheme::kHashes * std::log1p(-set / m);
    facts.push_back(
        {About::filter_load, batch, 0, 0, 0, static_cast<std::size_t>(std::lround(load))});
  }
}

void pair_result(const View& view, const Filters& filters, Facts& facts) {
  for_each_row(view, [&](std::size_t s, std::size_t j, const SeenRow& row) {
    const auto& filter = filters[view.searches[s].after_batch];
    // With one x-term, or on a match, the count says no more than the match bit.
    if (!filter || row.xtags.size() < 2 || row.matches) return;
    const auto is_set = [&](const scheme::Point& xtag) { return filter->contains(xtag); };
    const auto held = static_cast<std::size_t>(std::ranges::count_if(row.xtags, is_set));
    facts.push_back({About::x_terms_held, s, j, 0, 0, held});
  });
}

void forward_link(const View& view, const Filters& filters, Facts& facts) {
  for_each_row(view, [&](std::size_t s, std::size_t j, const SeenRow& row) {
    const std::size_t searched = view.searches[s].after_batch;
    for (const scheme::Point& xtag : row.xtags) {
      for (std::size_t batch = searched; batch < filters.size(); ++batch) {
        const auto& filter = filters[batch];
        if (filter && !filter->contains(xtag)) continue;
        if (filter && batch > searched) facts.push_back({About::later_added, s, j, 0, 0, batch});
        break;
      }
    }
  });
}

void keyword_equality(const View& view, Facts& facts) {
  std::map<scheme::FToken, std::size_t> last_search;
  for (std::size_t s = 0; s < view.searches.size(); ++s) {
    std::map<std::size_t, std::size_t> shared;
    const auto look_up = [&](const std::vector<scheme::FToken>& ftokens) {
      std::map<std::size_t, std::size_t> in_round;
      for (const scheme::FToken& ftoken : ftokens) {
        const std::size_t other =
            std::exchange(last_search.try_emplace(ftoken, s).first->second, s);
        if (other != s) shared[other] = std::max(shared[other], ++in_round[other]);
      }
    };
    for (const OvertakenRound& round : view.searches[s].overtaken) look_up(round.ftokens);
    look_up(view.searches[s].ftokens);
    for (const auto& [other, count] : shared) {
      facts.push_back({About::shared_terms, s, 0, other, 0, count});
    }
  }
}

void keyword_presence(const View& view, Facts& facts) {
  for (std::size_t s = 0; s < view.searches.size(); ++s) {
    const SeenSearch& search = view.searches[s];
    if (search.found.size() >= search.ftokens.size()) continue;
    facts.push_back({About::absent_terms, s, 0, 0, 0, search.ftokens.size() - search.found.size()});
  }
}

void cross_tag_equality(const View& view, Facts& facts) {
  std::map<scheme::Point, std::pair<std::size_t, std::size_t>> last_row;
  for_each_row(view, [&](std::size_t s, std::size_t j, const SeenRow& row) {
    for (const scheme::Point& xtag : row.xtags) {
      const auto [last, is_new] = last_row.try_emplace(xtag, s, j);
      const auto [other_search, other_row] = std::exchange(last->second, {s, j});
      if (!is_new) facts.push_back({About::same_cross_tag, s, j, other_search, other_row, 0});
    }
  });
}

/// The observer cannot tell which of these rows are dead. The history shows that.
void dead_match(const View& view, Facts& facts) {
  for_each_row(view, [&](std::size_t s, std::size_t j, const SeenRow& row) {
    if (row.matches && !row.xtags.empty()) facts.push_back({About::row_matches, s, j});
  });
}

void sizes(const View& view, Facts& facts) {
  for (std::size_t batch = 1; batch < view.updates.size(); ++batch) {
    const SeenUpdate& update = view.updates[batch];
    facts.push_back({About::triples, batch, 0, 0, 0, update.entries.size()});
    if (!update.ecnts.empty())
      facts.push_back({About::vocabulary, batch, 0, 0, 0, update.ecnts.size()});
  }
  for (std::size_t s = 0; s < view.searches.size(); ++s) {
    const SeenSearch& search = view.searches[s];
    const std::size_t n =
        search.rows.empty() ? search.ftokens.size() : search.rows.front().xtags.size() + 1;
    if (n > 0) facts.push_back({About::terms, s, 0, 0, 0, n});
  }
}

}  // namespace

Filters read_filters(const View& view) {
  Filters filters;
  for (const SeenUpdate& update : view.updates) {
    filters.push_back(update.bits.empty() ? read_cells(view.updates.front(), update)
                                          : read_bits(update, view.param.capacity));
  }
  return filters;
}

std::vector<Fact> observe(const View& view) {
  const Filters filters = read_filters(view);
  Facts facts;
  filter_bits(filters, facts);
  pair_result(view, filters, facts);
  forward_link(view, filters, facts);
  keyword_equality(view, facts);
  keyword_presence(view, facts);
  cross_tag_equality(view, facts);
  dead_match(view, facts);
  sizes(view, facts);
  std::sort(facts.begin(), facts.end());
  return facts;
}

Kind kind_of(const Fact& fact) {
  switch (fact.about) {
    case About::filter_load: return Kind::filter_bits;
    case About::x_terms_held: return Kind::pair_result;
    case About::later_added: return Kind::forward_link;
    case About::shared_terms: return Kind::keyword_equality;
    case About::absent_terms: return Kind::keyword_presence;
    case About::same_cross_tag: return Kind::cross_tag_equality;
    case About::row_matches: return Kind::dead_match;
    default: return Kind::sizes;
  }
}

Phase phase_of(const Fact& fact) {
  constexpr std::array kOfUpdates{About::filter_load, About::later_added, About::triples,
                                  About::vocabulary};
  return std::ranges::count(kOfUpdates, fact.about) > 0 ? Phase::update : Phase::search;
}

std::string describe(const Fact& fact) {
  const std::string batch = concat("batch ", fact.step);
  const std::string search = concat("search ", fact.step + 1);
  const std::string row = concat("row ", fact.row + 1, " of ", search);
  const std::string keywords = counted(fact.value, "keyword");
  switch (fact.about) {
    case About::filter_load:
      return concat("the bits are readable after ", batch, ": about ",
                    counted(fact.value, "triple"));
    case About::x_terms_held:
      return concat(row, " fails with exactly ", counted(fact.value, "x-term"), " held");
    case About::later_added: return concat("batch ", fact.value, " adds a searched word to ", row);
    case About::shared_terms:
      return concat(search, " repeats ", keywords, " of search ", fact.other_step + 1);
    case About::absent_terms: return concat(search, " has exactly ", keywords, " never added");
    case About::same_cross_tag:
      return concat(row, " repeats a cross-tag of search ", fact.other_step + 1);
    case About::row_matches: return concat(row, " matches and is not in TimeDB(q)");
    case About::triples: return concat(batch, " has ", counted(fact.value, "triple"));
    case About::vocabulary: return concat("the index has ", keywords, " after ", batch);
    default: return concat(search, " has ", keywords);
  }
}

}  // namespace espcks::audit
