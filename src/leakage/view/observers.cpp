#include "leakage/view/observers.hpp"

#include <cmath>

#include "leakage/view/statistics.hpp"

namespace espcks::audit {
namespace {

using Facts = std::vector<Fact>;

void for_each_row(const View& view, const auto& visit) {
  for (std::size_t s = 0; s < view.searches.size(); ++s) {
    const std::vector<SeenRow>& rows = view.searches[s].rows;
    for (std::size_t j = 0; j < rows.size(); ++j) visit(RowIndex{s, j}, rows[j]);
  }
}

/// The cause of F1. A cell is a deterministic encryption of one bit and its position, and Setup's
/// cells all encrypt 0. So if an update uses the same key, a cell that equals Setup's is a 0, and
/// one that differs is a 1. Under a fresh key every cell differs, and nothing can be read.
std::optional<scheme::BloomFilter> read_cells(const SeenUpdate& setup, const SeenUpdate& update) {
  if (setup.cells.empty() || setup.cells.size() != update.cells.size()) return std::nullopt;
  scheme::BloomFilter filter(static_cast<scheme::Position>(setup.cells.size()));
  bool has_same_key = false;
  setup.cells.for_each_slice([&](std::size_t begin, const std::vector<scheme::Cell>& before) {
    const auto after = update.cells.slice(begin, begin + before.size());
    for (std::size_t i = 0; i < before.size(); ++i) {
      if (before[i] == after[i]) {
        has_same_key = true;
      } else {
        filter.set(static_cast<scheme::Position>(begin + i));
      }
    }
  });
  return has_same_key ? std::optional(std::move(filter)) : std::nullopt;
}

/// The baseline, odxt, sends its filter in the clear.
std::optional<scheme::BloomFilter> read_bits(const SeenUpdate& update, std::uint32_t capacity) {
  const scheme::Position m = scheme::filter_size(capacity);
  if (update.bits.size() != (std::size_t{m} + 7) / 8) return std::nullopt;
  scheme::BloomFilter filter(m);
  std::ranges::copy(update.bits, filter.bytes().begin());
  return filter;
}

/// F1. To show that it really reads the bits, the observer estimates how many triples set them.
void filter_bits(const Filters& filters, Facts& facts) {
  for (std::size_t batch = 1; batch < filters.size(); ++batch) {
    const auto& filter = filters[batch];
    if (!filter) continue;
    double set = 0;
    for (scheme::Position l = 0; l < filter->size(); ++l) set += (*filter)[l];
    const double m = filter->size();
    if (set == 0 || set == m) continue;
    // N items are expected to set m (1 - e^(-kN/m)) bits, and this solves that for N.
    const double triples = -m / scheme::kHashes * std::log1p(-set / m);
    facts.emplace_back(fact::FilterLoad{batch, static_cast<std::size_t>(std::lround(triples))});
  }
}

/// F1. The server computes each cross-tag of a row itself. With the bits, it tests each one alone,
/// where the paper claims that it learns only whether all of them pass.
void pair_result(const View& view, const Filters& filters, Facts& facts) {
  for_each_row(view, [&](RowIndex index, const SeenRow& row) {
    const auto& filter = filters[view.searches[index.search].after_batch];
    // With one x-term, or on a match, the count says no more than the match bit.
    if (!filter || row.xtags.size() < 2 || row.matches) return;
    const auto is_set = [&](const scheme::Point& xtag) { return filter->contains(xtag); };
    const auto held = static_cast<std::size_t>(std::ranges::count_if(row.xtags, is_set));
    facts.emplace_back(fact::XTermsHeld{index, held});
  });
}

/// The first batch from `from` on whose filter has the cross-tag, or cannot be read, or else the
/// number of filters.
std::size_t end_of_absence(const scheme::Point& xtag, const Filters& filters, std::size_t from) {
  for (; from < filters.size(); ++from) {
    const auto& filter = filters[from];
    if (!filter || filter->contains(xtag)) break;
  }
  return from;
}

/// F2. The server keeps a cross-tag that failed, and sees which later batch sets its bits.
void forward_link(const View& view, const Filters& filters, Facts& facts) {
  // A cross-tag recurs in many searches, so the stretch of filters that lack it is remembered.
  struct Absence {
    std::size_t begin = 0;
    std::size_t end = 0;
  };
  std::map<scheme::Point, Absence> absences;
  for_each_row(view, [&](RowIndex index, const SeenRow& row) {
    const std::size_t searched = view.searches[index.search].after_batch;
    if (!filters[searched]) return;
    for (const scheme::Point& xtag : row.xtags) {
      Absence& absence = absences[xtag];
      if (searched < absence.begin || searched >= absence.end)
        absence = {searched, end_of_absence(xtag, filters, searched)};
      if (absence.end > searched && absence.end < filters.size() && filters[absence.end])
        facts.emplace_back(fact::LaterAdded{index, absence.end});
    }
  });
}

/// F4. Between two updates, a keyword always has the same token in round 1, its ftoken. Each is
/// traced to the last search that sent it.
void keyword_equality(const View& view, Facts& facts) {
  using CountBySearch = std::map<std::size_t, std::size_t>;
  std::map<scheme::FToken, std::size_t> last_search;
  for (std::size_t s = 0; s < view.searches.size(); ++s) {
    // A search that ran round 1 twice sent each keyword twice, so rounds are not added up.
    CountBySearch most_in_a_round;
    const auto look_up = [&](const std::vector<scheme::FToken>& ftokens) {
      CountBySearch in_round;
      for (const scheme::FToken& ftoken : ftokens) {
        std::size_t& last = last_search.try_emplace(ftoken, s).first->second;
        if (last != s) most_in_a_round[last] = std::max(most_in_a_round[last], ++in_round[last]);
        last = s;
      }
    };
    for (const StaleNonceRound& round : view.searches[s].overtaken) look_up(round.ftokens);
    look_up(view.searches[s].ftokens);
    for (const auto& [earlier, keywords] : most_in_a_round) {
      facts.emplace_back(fact::SharedTerms{s, earlier, keywords});
    }
  }
}

/// F4. An ftoken that the server does not find among the counters is a keyword never added.
void keyword_presence(const View& view, Facts& facts) {
  for (std::size_t s = 0; s < view.searches.size(); ++s) {
    const SeenSearch& search = view.searches[s];
    if (search.found.size() >= search.ftokens.size()) continue;
    facts.emplace_back(fact::AbsentTerms{s, search.ftokens.size() - search.found.size()});
  }
}

/// F5. A cross-tag depends only on the document and the x-term, so it recurs under any s-term.
void cross_tag_equality(const View& view, Facts& facts) {
  std::map<scheme::Point, RowIndex> last_row;
  for_each_row(view, [&](RowIndex index, const SeenRow& row) {
    for (const scheme::Point& xtag : row.xtags) {
      const auto [last, is_new] = last_row.try_emplace(xtag, index);
      if (!is_new) facts.emplace_back(fact::SameCrossTag{index, last->second});
      last->second = index;
    }
  });
}

/// F6. The observer states every match. It cannot tell which are of deleted documents, so the
/// comparison picks those out.
void dead_match(const View& view, Facts& facts) {
  for_each_row(view, [&](RowIndex index, const SeenRow& row) {
    if (row.matches && !row.xtags.empty()) facts.emplace_back(fact::RowMatches{index});
  });
}

/// F7. The lengths of the lists.
void sizes(const View& view, Facts& facts) {
  for (std::size_t batch = 1; batch < view.updates.size(); ++batch) {
    const SeenUpdate& update = view.updates[batch];
    facts.emplace_back(fact::BatchSize{batch, update.entries.size()});
    if (!update.ecnts.empty()) facts.emplace_back(fact::VocabularySize{batch, update.ecnts.size()});
  }
  for (std::size_t s = 0; s < view.searches.size(); ++s) {
    const SeenSearch& search = view.searches[s];
    const std::size_t keywords =
        search.rows.empty() ? search.ftokens.size() : search.rows.front().xtags.size() + 1;
    if (keywords > 0) facts.emplace_back(fact::QuerySize{s, keywords});
  }
}

using UploadIndices = std::map<scheme::Address, std::size_t>;

/// F9. A search shows where each row's entry stood in its upload.
void places_in_upload(const View& view, const UploadIndices& indices, Facts& facts) {
  for_each_row(view, [&](RowIndex index, const SeenRow& row) {
    const auto entry = indices.find(row.saddr);
    if (entry != indices.end()) facts.emplace_back(fact::PlaceInBatch{index, entry->second});
  });
}

/// F9 again, by statistics. After a shuffle, two rows of one batch were uploaded in their own order
/// half of the time.
fact::RowsKeepOrder order_of_rows(const View& view, UploadIndices unused) {
  fact::RowsKeepOrder order{.search = view.searches.size() - 1};
  for (const SeenSearch& search : view.searches) {
    for (std::size_t j = 1; j < search.rows.size(); ++j) {
      const auto earlier = unused.find(search.rows[j - 1].saddr);
      const auto later = unused.find(search.rows[j].saddr);
      if (earlier == unused.end() || later == unused.end() || earlier == later ||
          search.rows[j - 1].batch != search.rows[j].batch)
        continue;
      ++order.pairs;
      if (earlier->second < later->second) ++order.in_order;
      // Pairs that share no entry are independent.
      unused.erase(earlier);
      unused.erase(later);
    }
  }
  return order;
}

/// `paper` uploads a batch's entries in the order of its triples. `repaired` sorts them by address,
/// and in ODXT each is an update of its own.
void upload_order(const View& view, Facts& facts) {
  if (view.param.profile != scheme::Profile::paper) return;
  UploadIndices indices = upload_indices_of_rows(view);
  places_in_upload(view, indices, facts);
  const fact::RowsKeepOrder order = order_of_rows(view, std::move(indices));
  if (tail_bound(order.in_order, order.pairs, 0.5) < kAlarmPerTest) facts.emplace_back(order);
}

}  // namespace

std::size_t pairs_of_rows_to_order(const View& view) {
  return order_of_rows(view, upload_indices_of_rows(view)).pairs;
}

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
  upload_order(view, facts);
  std::sort(facts.begin(), facts.end());
  return facts;
}

}  // namespace espcks::audit
