#pragma once

#include <cstddef>
#include <functional>
#include <string_view>

namespace espcks {

/// Runs independent pieces of a loop on several threads, and reports how far long work has come.
class Workers {
 public:
  using Chunk = std::function<void(std::size_t begin, std::size_t end)>;
  using Progress = std::function<void(std::string_view task, std::size_t done, std::size_t total)>;

  Workers() = default;
  /// `threads` = 0 means one for each core.
  explicit Workers(unsigned threads, Progress progress = {});

  /// Calls `chunk` on disjoint ranges that cover [0, size), and rethrows a failure.
  /// Progress is reported under the name `task`, if there is one.
  void for_chunks(std::size_t size, const Chunk& chunk, std::string_view task = {}) const;

  /// For a few large pieces of work, of uneven size.
  void for_each(std::size_t size, const std::function<void(std::size_t)>& piece) const;

  [[nodiscard]] unsigned threads() const { return threads_; }

  void report(std::string_view task, std::size_t done, std::size_t total) const;

 private:
  void run(std::size_t size, std::size_t step, const Chunk& chunk, std::string_view task) const;

  unsigned threads_ = 1;
  Progress progress_;
};

}  // namespace espcks
