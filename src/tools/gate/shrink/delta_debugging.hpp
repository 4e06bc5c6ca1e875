#pragma once

#include <chrono>
#include <functional>
#include <vector>

/// Delta debugging: it takes parts out of a failing case for as long as the rest still fails. This
/// version is for a test that is slow, and that may fail only now and then.
namespace espcks::audit {

/// The parts of a case that are kept, by their numbers in the whole case, ascending.
using Elements = std::vector<std::size_t>;
/// The number of each element's group, such as its step or its keyword. A group is taken out whole.
using Grouping = std::vector<std::size_t>;

/// A small case must fail this many more times in a row, or it may have failed by luck.
inline constexpr std::size_t kReplays = 8;

struct Reduction {
  Elements kept;            // at least one
  std::size_t replays = 0;  // that failed in a row; fewer than `kReplays` if it is rare or slow
  bool is_late = false;     // the time was up before all had been tried
};

/// `fails` is known to hold for the whole case. Replays go on for up to half a minute after the
/// deadline.
Reduction reduce(std::size_t elements, const std::vector<Grouping>& groupings,
                 const std::function<bool(const Elements&)>& fails,
                 std::chrono::steady_clock::time_point deadline);

}  // namespace espcks::audit
