#include "tools/attack/solver/s_terms.hpp"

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

/// Of one search: for each other search that shares a cross-tag with it, the other's rows that
/// share one with a row that matched here. Those are this search's results that have the other's
/// s-term.
using Overlaps = std::map<std::size_t, std::set<std::size_t>>;

std::vector<Overlaps> overlaps_in(const Observations& seen) {
  std::unordered_map<Label, std::vector<RowIndex>> rows_of_tag;
  for (std::size_t s = 0; s < seen.searches.size(); ++s) {
    for (std::size_t j = 0; j < seen.searches[s].rows.size(); ++j) {
      for (const auto& tag : seen.searches[s].rows[j].tags) {
        if (tag.label) rows_of_tag[*tag.label].push_back({s, j});
      }
    }
  }
  // Pairing the rows of a tag takes quadratic time, so a very common tag is left out. The counts of
  // its searches would then be too low, so they are not used at all.
  constexpr std::size_t kMostRows = 32;
  std::set<std::size_t> incomplete;
  std::vector<Overlaps> overlaps(seen.searches.size());
  for (const auto& [label, rows] : rows_of_tag) {
    for (const RowIndex& own : rows) {
      if (rows.size() > kMostRows) {
        incomplete.insert(own.search);
        continue;
      }
      for (const RowIndex& other : rows) {
        if (other.search == own.search) continue;
        std::set<std::size_t>& shared = overlaps[own.search][other.search];
        if (seen.searches[own.search].rows[own.row].matches == true) shared.insert(other.row);
      }
    }
  }
  for (const std::size_t s : incomplete) overlaps[s].clear();
  return overlaps;
}

}  // namespace

void fit_row_counts(const KnownDocuments& known, const Observations& seen,
                    const std::vector<Unknown>& s_terms, Candidates& candidates) {
  std::map<Unknown, RowCounts> all;
  for (std::size_t s = 0; s < seen.searches.size(); ++s) {
    const Observations::Search& search = seen.searches[s];
    if (search.rows.empty()) continue;
    RowCounts& counts = all[s_terms[s]];
    counts.last_batch = search.after_batch;
    counts.rows.clear();
    for (const Observations::Row& row : search.rows) ++counts.rows[row.batch];
    for (const auto& result : search.answer) {
      if (!known.knows(result.first)) counts.unknown_results.insert(result);
    }
  }
  for (const auto& of_s_term : all) {
    const auto& counts = of_s_term.second;
    // A result that is not known uses up a row, which leaves fewer for the known documents.
    ByBatch most = counts.rows;
    for (const auto& [id, batch] : counts.unknown_results) --most[batch];
    candidates.narrow(of_s_term.first, [&](WordRank word) {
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

void fit_shared_rows(const KnownDocuments& known, const Observations& seen,
                     const std::vector<Unknown>& s_terms, Candidates& candidates) {
  const std::vector<Overlaps> overlaps = overlaps_in(seen);
  for (std::size_t s = 0; s < seen.searches.size(); ++s) {
    const Observations::Search& search = seen.searches[s];
    const std::vector<Block> results = known.blocks_in(search.answer);
    const auto matches = static_cast<std::size_t>(
        std::ranges::count(search.rows, true, &Observations::Row::matches));
    for (const auto& [other, rows] : overlaps[s]) {
      if (results.empty() || seen.searches[other].after_batch < search.after_batch) continue;
      candidates.narrow(s_terms[other], [&, shared = rows.size()](WordRank word) {
        const auto having = static_cast<std::size_t>(
            std::ranges::count_if(results, [&](Block block) { return known.has(block, word); }));
        const std::size_t unknown_matches = matches - results.size();
        return having <= shared && shared <= having + unknown_matches;
      });
    }
  }
}

}  // namespace espcks::audit::attack
