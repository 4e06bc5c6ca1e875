#pragma once

#include "audit/attack/known.hpp"
#include "audit/attack/unknowns.hpp"

namespace espcks::audit::attack {

/// Without R3, a batch's entries are in the order of L: block by block, and in each by word. This
/// finds where known blocks start. Each row within one then shows its word and its document.
class Layout {
 public:
  /// `s_terms` has the unknown of each search's s-term.
  Layout(const Known& known, const Sightings& seen, const std::vector<Unknown>& s_terms);

  /// Places what blocks it can, and narrows the s-terms by those that are placed.
  void infer(Unknowns& unknowns);

  [[nodiscard]] std::optional<Block> block_of(const Sightings::Row& row) const;
  [[nodiscard]] std::size_t placed() const { return starts_.size(); }

 private:
  using Spot = std::pair<std::uint32_t, std::size_t>;  // a batch, and a position in it

  [[nodiscard]] std::vector<std::vector<Unknown>> s_terms_in_each_block(
      const Unknowns& unknowns) const;
  [[nodiscard]] std::vector<std::size_t> possible_starts(Block block,
                                                         const std::vector<Unknown>& within,
                                                         const Unknowns& unknowns) const;
  [[nodiscard]] bool may_start_at(Block block, std::size_t start,
                                  const std::vector<Unknown>& within,
                                  const Unknowns& unknowns) const;
  [[nodiscard]] std::size_t rank_in(Block block, Word word) const;

  const Known& known_;
  std::map<Unknown, const Sightings::Search*> last_search_;
  std::vector<std::vector<std::optional<Unknown>>> owners_;  // of each entry that was a row
  std::map<Block, std::size_t> starts_;
  std::map<Spot, Block> blocks_;
};

}  // namespace espcks::audit::attack
