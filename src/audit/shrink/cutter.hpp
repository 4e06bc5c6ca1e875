#pragma once

#include <chrono>
#include <functional>
#include <vector>

/// Delta debugging, for a test that is slow and may fail only now and then.
namespace espcks::audit {

/// The pieces of a case that are kept, by number, ascending.
using Atoms = std::vector<std::size_t>;
/// Gives each atom a group. Groups are taken out together, next to their neighbours.
using Grouping = std::vector<std::size_t>;

inline constexpr std::size_t kReplays = 8;

struct Cut {
  Atoms kept;               // never none
  std::size_t replays = 0;  // in a row that failed again; `kReplays`, unless it is rare or slow
  bool is_late = false;     // the time was up before all had been tried
};

/// `fails` is known to hold for all the atoms. Replays go on for up to half a minute more.
Cut cut_down(std::size_t atoms, const std::vector<Grouping>& groupings,
             const std::function<bool(const Atoms&)>& fails,
             std::chrono::steady_clock::time_point deadline);

}  // namespace espcks::audit
