#pragma once

#include "tools/attack/solver/candidates.hpp"
#include "tools/attack/solver/known_documents.hpp"

namespace espcks::audit::attack {

/// The rule that reads the order of an upload. Unless entries are sorted (R3), a batch has them
/// block by block, and within a block in the order of the words. This finds where in its batch a
/// known block starts. Each searched row within that block then shows its word and its document.
class UploadOrder {
 public:
  /// `s_terms` has the unknown of each search's s-term.
  UploadOrder(const KnownDocuments& known, const Observations& seen,
              const std::vector<Unknown>& s_terms);

  /// Places the blocks that have only one possible start, and narrows the s-terms by them.
  void infer(Candidates& candidates);

  [[nodiscard]] std::optional<Block> block_of(const Observations::Row& row) const;
  [[nodiscard]] std::size_t placed() const { return starts_.size(); }

 private:
  struct EntryPlace {
    std::uint32_t batch = 0;
    std::size_t position = 0;

    auto operator<=>(const EntryPlace&) const = default;
  };

  void place(Block block, std::size_t start, Candidates& candidates);
  [[nodiscard]] bool fits_placed_blocks(Unknown s_term, WordRank word) const;

  [[nodiscard]] std::vector<std::vector<Unknown>> s_terms_in_each_block(
      const Candidates& candidates) const;
  [[nodiscard]] std::vector<std::size_t> possible_starts(Block block,
                                                         const std::vector<Unknown>& within,
                                                         const Candidates& candidates) const;
  [[nodiscard]] bool may_start_at(Block block, std::size_t start,
                                  const std::vector<Unknown>& within,
                                  const Candidates& candidates) const;
  [[nodiscard]] std::size_t rank_in(Block block, WordRank word) const;

  const KnownDocuments& known_;
  /// The last search for each s-term, which has all its rows.
  std::map<Unknown, const Observations::Search*> last_search_;
  /// By batch and position: the s-term of each entry that has been a row.
  std::vector<std::vector<std::optional<Unknown>>> s_term_of_entry_;
  std::map<Block, std::size_t> starts_;
  std::map<EntryPlace, Block> blocks_;  // by where they start
};

}  // namespace espcks::audit::attack
