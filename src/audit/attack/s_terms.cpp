#include "audit/attack/s_terms.hpp"

#include <set>
#include <unordered_map>

namespace espcks::audit::attack {
namespace {

using ByBatch = std::map<std::uint32_t, std::size_t>;

/// All that the searches for one s-term show of its rows.
struct RowCounts {
  std::uint32_t last_batch = 0;
  ByBatch rows;
  Answer unknown_results;
};

/// For each other search that shares a cross-tag with this one: its rows that share one with a
/// match.
using Overlaps = std::map<std::size_t, std::set<std::size_t>>;

std::vector<Overlaps> overlaps_in(const Sightings& seen) {
  constexpr std::size_t kMostSightings = 32;  // of one tag; their pairs are quadratic
  std::unordered_map<std::size_t, std::vector<std::pair<std::size_t, std::size_t>>> places;
  for (std::size_t s = 0; s < seen.searches.size(); ++s) {
    for (std::size_t j = 0; j < seen.searches[s].rows.size(); ++j) {
      for (const auto& tag : seen.searches[s].rows[j].tags) places[tag.label].emplace_back(s, j);
    }
  }
  std::vector<Overlaps> overlaps(seen.searches.size());
  std::set<std::size_t> partial;  // searches with a tag that is left out, whose counts would be low
  for (const auto& [label, rows] : places) {
    for (const auto& [s, j] : rows) {
      if (rows.size() > kMostSightings) partial.insert(s);
      for (std::size_t i = 0; i < rows.size() && rows.size() <= kMostSightings; ++i) {
        if (rows[i].first == s) continue;
        std::set<std::size_t>& shared = overlaps[s][rows[i].first];
        if (seen.searches[s].rows[j].matches == true) shared.insert(rows[i].second);
      }
    }
  }
  for (const std::size_t s : partial) overlaps[s].clear();
  return overlaps;
}

}  // namespace

void fit_row_counts(const Known& known, const Sightings& seen, const std::vector<Unknown>& s_terms,
                    Unknowns& unknowns) {
  std::map<Unknown, RowCounts> all;
  for (std::size_t s = 0; s < seen.searches.size(); ++s) {
    const Sightings::Search& search = seen.searches[s];
    if (search.rows.empty()) continue;
    RowCounts& counts = all[s_terms[s]];
    counts.last_batch = search.after_batch;
    counts.rows.clear();
    for (const Sightings::Row& row : search.rows) ++counts.rows[row.batch];
    for (const auto& result : search.answer) {
      if (!known.knows(result.first)) counts.unknown_results.insert(result);
    }
  }
  for (const auto& of_s_term : all) {
    const auto& counts = of_s_term.second;
    ByBatch most = counts.rows;
    for (const auto& [id, batch] : counts.unknown_results) --most[batch];
    unknowns.narrow(of_s_term.first, [&](Word word) {
      std::span<const Block> blocks = known.blocks_with(word, counts.last_batch);
      for (const auto& [batch, rows] : counts.rows) {
        std::size_t count = 0;
        while (count < blocks.size() && known.batch_of(blocks[count]) == batch) ++count;
        if (count > most[batch] || count + known.unknown_rows(batch, seen) < rows) return false;
        blocks = blocks.subspan(count);
      }
      return blocks.empty();
    });
  }
}

void fit_shared_rows(const Known& known, const Sightings& seen, const std::vector<Unknown>& s_terms,
                     Unknowns& unknowns) {
  const std::vector<Overlaps> overlaps = overlaps_in(seen);
  for (std::size_t s = 0; s < seen.searches.size(); ++s) {
    const Sightings::Search& search = seen.searches[s];
    const std::vector<Block> results = known.blocks_in(search.answer);
    const auto matches =
        static_cast<std::size_t>(std::ranges::count(search.rows, true, &Sightings::Row::matches));
    for (const auto& [other, rows] : overlaps[s]) {
      if (results.empty() || seen.searches[other].after_batch < search.after_batch) continue;
      unknowns.narrow(s_terms[other], [&, shared = rows.size()](Word word) {
        const auto having = static_cast<std::size_t>(
            std::ranges::count_if(results, [&](Block block) { return known.has(block, word); }));
        return having <= shared && shared <= having + matches - results.size();
      });
    }
  }
}

}  // namespace espcks::audit::attack
