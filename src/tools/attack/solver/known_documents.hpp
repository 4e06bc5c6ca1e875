#pragma once

#include "tools/attack/solver/inputs.hpp"

namespace espcks::audit::attack {

/// The addition or the deletion of one known version: a run of triples in one batch, and one row
/// for each of its words. Blocks are numbered in the order of their batches.
using Block = std::uint32_t;

/// The known documents, arranged by word.
class KnownDocuments {
 public:
  explicit KnownDocuments(const PriorKnowledge& knowledge);

  /// A number past the vocabulary. It stands for any word that no known document has.
  [[nodiscard]] WordRank unlisted_word() const {
    return static_cast<WordRank>(by_word_.size() - 1);
  }
  [[nodiscard]] Block size() const { return static_cast<Block>(blocks_.size()); }

  [[nodiscard]] bool has(Block block, WordRank word) const { return (*blocks_[block].has)[word]; }
  [[nodiscard]] std::uint32_t batch_of(Block block) const { return blocks_[block].batch; }
  [[nodiscard]] const std::vector<WordRank>& words_of(Block block) const {
    return blocks_[block].version->words;
  }
  /// Whether it is an addition that no batch up to `batch` has undone.
  [[nodiscard]] bool is_live(Block block, std::uint32_t batch) const {
    const PriorKnowledge::Version& version = *blocks_[block].version;
    return version.deleted == 0 || version.deleted > batch;
  }

  /// The blocks that have the word, in the batches up to `batch`.
  [[nodiscard]] std::span<const Block> blocks_with(WordRank word, std::uint32_t batch) const;
  /// The additions of those ids of an answer that are known, ascending.
  [[nodiscard]] std::vector<Block> blocks_in(const Answer& answer) const;
  [[nodiscard]] bool knows(const scheme::Id& id) const { return additions_.contains(id); }

  /// The most rows that documents which are not known can give one word in this batch.
  [[nodiscard]] std::size_t unknown_rows(std::uint32_t batch, const Observations& seen) const;

 private:
  struct Entry {
    const PriorKnowledge::Version* version = nullptr;
    const std::vector<bool>* has = nullptr;
    std::uint32_t batch = 0;
  };

  std::size_t unknown_documents_;
  std::vector<std::vector<bool>> has_;
  std::vector<Entry> blocks_;
  std::vector<std::vector<Block>> by_word_;
  std::map<scheme::Id, Block> additions_;
  std::map<std::uint32_t, std::size_t> triples_;  // by batch
};

}  // namespace espcks::audit::attack
