#include "support/workers.hpp"

#include <algorithm>
#include <atomic>
#include <future>
#include <thread>
#include <vector>

namespace espcks {

Workers::Workers(unsigned threads, Progress progress)
    : threads_(threads != 0 ? threads : std::max(1U, std::thread::hardware_concurrency())),
      progress_(std::move(progress)) {}

void Workers::for_chunks(std::size_t size, const Chunk& chunk, std::string_view task) const {
  // A chunk pays for its own keyed PRFs and one inversion, and small ones even out the threads.
  constexpr std::size_t kSmallest = 16;
  constexpr std::size_t kLargest = 1024;
  const std::size_t step =
      threads_ == 1 ? kLargest : std::clamp(size / threads_ / 128, kSmallest, kLargest);
  run(size, step, chunk, task);
}

void Workers::for_each(std::size_t size, const std::function<void(std::size_t)>& piece) const {
  run(size, 1, [&](std::size_t index, std::size_t /*end*/) { piece(index); }, {});
}

void Workers::run(std::size_t size, std::size_t step, const Chunk& chunk,
                  std::string_view task) const {
  std::atomic<std::size_t> next = 0;
  const auto work = [&](bool reports) {
    for (std::size_t begin = next.fetch_add(step); begin < size; begin = next.fetch_add(step)) {
      if (reports) report(task, begin, size);
      chunk(begin, std::min(size, begin + step));
    }
  };
  std::vector<std::future<void>> others;
  for (std::size_t thread = 1; thread < threads_ && thread * step < size; ++thread) {
    others.push_back(std::async(std::launch::async, work, false));
  }
  work(!task.empty());
  for (auto& other : others) other.get();
}

void Workers::report(std::string_view task, std::size_t done, std::size_t total) const {
  if (progress_) progress_(task, done, total);
}

}  // namespace espcks
