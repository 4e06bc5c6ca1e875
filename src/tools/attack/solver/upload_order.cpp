#include "tools/attack/solver/upload_order.hpp"

namespace espcks::audit::attack {

UploadOrder::UploadOrder(const KnownDocuments& known, const Observations& seen,
                         const std::vector<Unknown>& s_terms)
    : known_(known), s_term_of_entry_(seen.batch_sizes.size()) {
  for (std::size_t s = 0; s < seen.searches.size(); ++s) {
    for (const Observations::Row& row : seen.searches[s].rows) {
      if (!row.position) continue;
      last_search_[s_terms[s]] = &seen.searches[s];
      s_term_of_entry_[row.batch].resize(seen.batch_sizes[row.batch]);
      s_term_of_entry_[row.batch][*row.position] = s_terms[s];
    }
  }
}

std::size_t UploadOrder::rank_in(Block block, WordRank word) const {
  const std::vector<WordRank>& words = known_.words_of(block);
  return static_cast<std::size_t>(std::ranges::lower_bound(words, word) - words.begin());
}

/// The s-terms that must have a row in each block, since it has every word that they may be.
std::vector<std::vector<Unknown>> UploadOrder::s_terms_in_each_block(
    const Candidates& candidates) const {
  std::vector<std::vector<Unknown>> within(known_.size());
  for (const auto& [s_term, search] : last_search_) {
    const std::vector<WordRank>& words = candidates.words(s_term);
    if (words.empty()) continue;
    for (const Block block : known_.blocks_with(words.front(), search->after_batch)) {
      if (std::ranges::all_of(words, [&](WordRank word) { return known_.has(block, word); })) {
        within[block].push_back(s_term);
      }
    }
  }
  return within;
}

/// Each searched entry from `start` on must be able to be the block's word at that place. And each
/// s-term that must have a row in the block, which are those `within`, must have one there.
bool UploadOrder::may_start_at(Block block, std::size_t start, const std::vector<Unknown>& within,
                               const Candidates& candidates) const {
  const auto& s_term_of_entry = s_term_of_entry_[known_.batch_of(block)];
  const std::vector<WordRank>& words = known_.words_of(block);
  if (start + words.size() > s_term_of_entry.size()) return false;
  std::size_t met = 0;
  for (std::size_t rank = 0; rank < words.size(); ++rank) {
    const std::optional<Unknown>& s_term = s_term_of_entry[start + rank];
    if (!s_term) continue;
    if (!candidates.may_be(*s_term, words[rank])) return false;
    met += std::ranges::binary_search(within, *s_term) ? 1U : 0U;
  }
  return met == within.size();
}

/// Where the block could start in its upload. The caller needs only to know whether there is
/// exactly one such place, so the search ends at the second.
std::vector<std::size_t> UploadOrder::possible_starts(Block block,
                                                      const std::vector<Unknown>& within,
                                                      const Candidates& candidates) const {
  const std::uint32_t batch = known_.batch_of(block);
  const bool is_whole_batch = s_term_of_entry_[batch].size() == known_.words_of(block).size();
  if (is_whole_batch) return {0};
  if (within.empty()) return {};
  // Each candidate word and each row of one s-term give one start to try, so take the cheapest.
  const Unknown anchor = *std::ranges::min_element(within, {}, [&](Unknown s_term) {
    return candidates.words(s_term).size() * last_search_.at(s_term)->rows.size();
  });
  std::vector<std::size_t> starts;
  for (const WordRank word : candidates.words(anchor)) {
    if (candidates.is_late()) return {};
    const std::size_t rank = rank_in(block, word);
    for (const Observations::Row& row : last_search_.at(anchor)->rows) {
      if (row.batch != batch || !row.position || *row.position < rank) continue;
      if (may_start_at(block, *row.position - rank, within, candidates))
        starts.push_back(*row.position - rank);
      if (starts.size() > 1) return starts;
    }
  }
  return starts;
}

void UploadOrder::infer(Candidates& candidates) {
  if (last_search_.empty()) return;
  const auto within = s_terms_in_each_block(candidates);
  for (Block block = 0; block < known_.size() && !candidates.is_late(); ++block) {
    if (starts_.contains(block)) continue;
    const std::vector<std::size_t> starts = possible_starts(block, within[block], candidates);
    if (starts.size() == 1) place(block, starts.front(), candidates);
  }
  for (const auto& of_s_term : last_search_) {
    const Unknown s_term = of_s_term.first;
    candidates.narrow(s_term, [&](WordRank word) { return fits_placed_blocks(s_term, word); });
  }
}

/// A searched entry within a placed block is of the block's word at that place.
void UploadOrder::place(Block block, std::size_t start, Candidates& candidates) {
  const std::uint32_t batch = known_.batch_of(block);
  starts_[block] = start;
  blocks_[{batch, start}] = block;
  for (const WordRank word : known_.words_of(block)) {
    const std::optional<Unknown>& s_term = s_term_of_entry_[batch][start + rank_in(block, word)];
    if (s_term) candidates.keep(*s_term, {word});
  }
}

/// If the s-term is this word, then the word's entry in each placed block is one of its rows.
bool UploadOrder::fits_placed_blocks(Unknown s_term, WordRank word) const {
  const auto is_its_row = [&](Block block) {
    const auto start = starts_.find(block);
    if (start == starts_.end()) return true;
    return s_term_of_entry_[known_.batch_of(block)][start->second + rank_in(block, word)] == s_term;
  };
  return std::ranges::all_of(known_.blocks_with(word, last_search_.at(s_term)->after_batch),
                             is_its_row);
}

std::optional<Block> UploadOrder::block_of(const Observations::Row& row) const {
  if (!row.position) return std::nullopt;
  const auto next = blocks_.upper_bound({row.batch, *row.position});
  if (next == blocks_.begin()) return std::nullopt;
  const auto& [start, block] = *std::prev(next);
  const bool is_within =
      start.batch == row.batch && *row.position < start.position + known_.words_of(block).size();
  return is_within ? std::optional(block) : std::nullopt;
}

}  // namespace espcks::audit::attack
