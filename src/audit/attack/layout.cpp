#include "audit/attack/layout.hpp"

namespace espcks::audit::attack {

Layout::Layout(const Known& known, const Sightings& seen, const std::vector<Unknown>& s_terms)
    : known_(known), owners_(seen.batch_sizes.size()) {
  for (std::size_t s = 0; s < seen.searches.size(); ++s) {
    for (const Sightings::Row& row : seen.searches[s].rows) {
      if (!row.position) continue;
      last_search_[s_terms[s]] = &seen.searches[s];
      owners_[row.batch].resize(seen.batch_sizes[row.batch]);
      owners_[row.batch][*row.position] = s_terms[s];
    }
  }
}

std::size_t Layout::rank_in(Block block, Word word) const {
  const std::vector<Word>& words = known_.words_of(block);
  return static_cast<std::size_t>(std::ranges::lower_bound(words, word) - words.begin());
}

/// The s-terms that must have a row in each block, since it has every word that they may be.
std::vector<std::vector<Unknown>> Layout::s_terms_in_each_block(const Unknowns& unknowns) const {
  std::vector<std::vector<Unknown>> within(known_.size());
  for (const auto& [s_term, search] : last_search_) {
    const std::vector<Word>& words = unknowns.words(s_term);
    if (words.empty()) continue;
    for (const Block block : known_.blocks_with(words.front(), search->after_batch)) {
      if (std::ranges::all_of(words, [&](Word word) { return known_.has(block, word); })) {
        within[block].push_back(s_term);
      }
    }
  }
  return within;
}

bool Layout::may_start_at(Block block, std::size_t start, const std::vector<Unknown>& within,
                          const Unknowns& unknowns) const {
  const auto& owners = owners_[known_.batch_of(block)];
  const std::vector<Word>& words = known_.words_of(block);
  if (start + words.size() > owners.size()) return false;
  std::size_t met = 0;
  for (std::size_t rank = 0; rank < words.size(); ++rank) {
    const std::optional<Unknown>& owner = owners[start + rank];
    if (!owner) continue;
    if (!unknowns.may_be(*owner, words[rank])) return false;
    met += std::ranges::binary_search(within, *owner) ? 1U : 0U;
  }
  return met == within.size();
}

/// It stops at two.
std::vector<std::size_t> Layout::possible_starts(Block block, const std::vector<Unknown>& within,
                                                 const Unknowns& unknowns) const {
  const std::uint32_t batch = known_.batch_of(block);
  if (owners_[batch].size() == known_.words_of(block).size()) return {0};
  if (within.empty()) return {};
  const Unknown anchor = *std::ranges::min_element(within, {}, [&](Unknown s_term) {
    return unknowns.words(s_term).size() * last_search_.at(s_term)->rows.size();
  });
  std::vector<std::size_t> starts;
  for (const Word word : unknowns.words(anchor)) {
    const std::size_t rank = rank_in(block, word);
    for (const Sightings::Row& row : last_search_.at(anchor)->rows) {
      if (row.batch != batch || !row.position || *row.position < rank) continue;
      if (may_start_at(block, *row.position - rank, within, unknowns))
        starts.push_back(*row.position - rank);
      if (starts.size() > 1) return starts;
    }
  }
  return starts;
}

void Layout::infer(Unknowns& unknowns) {
  if (last_search_.empty()) return;
  const auto within = s_terms_in_each_block(unknowns);
  for (Block block = 0; block < known_.size(); ++block) {
    if (starts_.contains(block)) continue;
    const std::vector<std::size_t> starts = possible_starts(block, within[block], unknowns);
    if (starts.size() != 1) continue;
    starts_[block] = starts[0];
    blocks_[{known_.batch_of(block), starts[0]}] = block;
    for (const Word word : known_.words_of(block)) {
      const auto& owner = owners_[known_.batch_of(block)][starts[0] + rank_in(block, word)];
      if (owner) unknowns.keep(*owner, {word});
    }
  }
  for (const auto& last : last_search_) {
    unknowns.narrow(last.first, [&](Word word) {
      return std::ranges::all_of(
          known_.blocks_with(word, last.second->after_batch), [&](Block block) {
            const auto start = starts_.find(block);
            return start == starts_.end() ||
                   owners_[known_.batch_of(block)][start->second + rank_in(block, word)] ==
                       last.first;
          });
    });
  }
}

std::optional<Block> Layout::block_of(const Sightings::Row& row) const {
  if (!row.position) return std::nullopt;
  const auto next = blocks_.upper_bound({row.batch, *row.position});
  if (next == blocks_.begin()) return std::nullopt;
  const auto& [spot, block] = *std::prev(next);
  const bool is_within =
      spot.first == row.batch && *row.position < spot.second + known_.words_of(block).size();
  return is_within ? std::optional(block) : std::nullopt;
}

}  // namespace espcks::audit::attack
