#include "tools/attack/solver/known_documents.hpp"

namespace espcks::audit::attack {

KnownDocuments::KnownDocuments(const PriorKnowledge& knowledge)
    : unknown_documents_(knowledge.unknown_documents),
      has_(knowledge.versions.size(), std::vector<bool>(knowledge.vocabulary + 1)),
      by_word_(knowledge.vocabulary + 1) {
  for (std::size_t v = 0; v < has_.size(); ++v) {
    const PriorKnowledge::Version& version = knowledge.versions[v];
    for (const WordRank word : version.words) has_[v][word] = true;
    blocks_.push_back({&version, &has_[v], version.added});
    if (version.deleted != 0) blocks_.push_back({&version, &has_[v], version.deleted});
  }
  std::ranges::sort(blocks_, [](const Entry& a, const Entry& b) {
    return std::tie(a.batch, a.version) < std::tie(b.batch, b.version);
  });
  for (Block block = 0; block < size(); ++block) {
    additions_.try_emplace(blocks_[block].version->id, block);
    triples_[batch_of(block)] += words_of(block).size();
    for (const WordRank word : words_of(block)) by_word_[word].push_back(block);
  }
}

std::span<const Block> KnownDocuments::blocks_with(WordRank word, std::uint32_t batch) const {
  const std::vector<Block>& all = by_word_[word];
  if (all.empty() || batch_of(all.back()) <= batch) return all;
  return {all.begin(),
          std::ranges::upper_bound(all, batch, {}, [&](Block b) { return batch_of(b); })};
}

std::vector<Block> KnownDocuments::blocks_in(const Answer& answer) const {
  std::vector<Block> blocks;
  for (const auto& [id, batch] : answer) {
    if (knows(id)) blocks.push_back(additions_.at(id));
  }
  std::ranges::sort(blocks);
  return blocks;
}

std::size_t KnownDocuments::unknown_rows(std::uint32_t batch, const Observations& seen) const {
  // After the first batch, an edit gives a word both a deletion and an addition.
  const std::size_t most = unknown_documents_ * (batch == 1 ? 1 : 2);
  if (seen.batch_sizes.empty()) return most;
  return std::min(most,
                  seen.batch_sizes[batch] - (triples_.contains(batch) ? triples_.at(batch) : 0));
}

}  // namespace espcks::audit::attack
