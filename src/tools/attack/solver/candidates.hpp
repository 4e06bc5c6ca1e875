#pragma once

#include <chrono>
#include <numeric>

#include "tools/attack/solver/inputs.hpp"

namespace espcks::audit::attack {

/// A keyword that the server has a label for, and wants to name.
using Unknown = std::size_t;

using SteadyClock = std::chrono::steady_clock;

/// The words that each unknown could still be. They only ever become fewer, so it is safe to stop
/// at any time. After the deadline, `narrow` does nothing.
class Candidates {
 public:
  static constexpr std::size_t kLongestList = 4096;

  Candidates(std::size_t vocabulary, SteadyClock::time_point deadline)
      : all_(vocabulary), deadline_(deadline) {
    std::iota(all_.begin(), all_.end(), 0);
  }

  Unknown add() {
    lists_.emplace_back();
    return lists_.size() - 1;
  }

  /// An unknown is open until some rule gives it a list. Until then it may be any word.
  [[nodiscard]] bool is_open(Unknown u) const { return !lists_[u]; }
  /// Ascending.
  [[nodiscard]] const std::vector<WordRank>& words(Unknown u) const {
    const auto& list = lists_[u];
    return list ? *list : all_;
  }
  [[nodiscard]] bool may_be(Unknown u, WordRank word) const {
    return is_open(u) || std::ranges::binary_search(words(u), word);
  }
  [[nodiscard]] std::optional<WordRank> only_word(Unknown u) const {
    return words(u).size() == 1 ? std::optional(words(u).front()) : std::nullopt;
  }

  /// Keeps the words that `may_stay`. To bound memory, an open one stays open if very many do.
  void narrow(Unknown u, const auto& may_stay) {
    if (is_late()) return;
    std::vector<WordRank> kept;
    for (const WordRank word : words(u)) {
      if (may_stay(word)) kept.push_back(word);
      if (is_open(u) && kept.size() > kLongestList) return;
    }
    if (kept.size() != words(u).size()) list(u, std::move(kept));
  }

  /// Keeps the words that are among `allowed`, which ascend.
  void keep(Unknown u, const std::vector<WordRank>& allowed) {
    if (is_open(u)) return list(u, allowed);
    narrow(u, [&](WordRank word) { return std::ranges::binary_search(allowed, word); });
  }

  [[nodiscard]] bool is_late() const { return SteadyClock::now() >= deadline_; }

  /// How often a list has been narrowed, which shows whether a pass of the rules did anything.
  [[nodiscard]] std::size_t changes() const { return changes_; }

 private:
  void list(Unknown u, std::vector<WordRank> kept) {
    lists_[u] = std::move(kept);
    ++changes_;
  }

  std::vector<WordRank> all_;
  SteadyClock::time_point deadline_;
  std::vector<std::optional<std::vector<WordRank>>> lists_;
  std::size_t changes_ = 0;
};

}  // namespace espcks::audit::attack
