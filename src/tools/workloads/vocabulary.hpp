#pragma once

#include <optional>
#include <set>

#include "leakage/history/workload.hpp"

/// Cuts a workload down to some of its keywords, as studies of leakage usually do.
namespace espcks::audit {

using Vocabulary = std::set<std::string>;

/// Rank 1 is the keyword that the most documents have. Of equally common ones, the first in byte
/// order ranks first. Dummy documents do not count.
struct Ranks {
  std::size_t first = 1;
  std::size_t last = SIZE_MAX;
};

/// Reads "101-600".
Ranks parse_ranks(std::string_view text);

/// The workload's keywords that are in `list`, if there is one, and of those the ones of these
/// ranks. Throws if none is left.
Vocabulary choose_keywords(const Workload& workload, const std::optional<Vocabulary>& list,
                           Ranks ranks);

/// Takes all other words out of the documents. A search that has one would become another query, so
/// it is left out. Returns the number of those.
std::size_t keep_only(const Vocabulary& keywords, Workload& workload);

}  // namespace espcks::audit
