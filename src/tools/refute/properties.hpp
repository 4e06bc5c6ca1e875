#pragma once

#include <set>

#include "leakage/view/view.hpp"

namespace espcks::audit {

/// A statement that is true of a view, such as "row 2 of search 1 matches". It names no random
/// value, so it stays true when the history is run again with fresh keys, unless it held by chance.
/// `refute` tells two histories apart by a statement that is always true of just one of them.
struct ViewProperty {
  /// How good it is as evidence for a reader, from the best to the worst.
  enum class Rank : std::uint8_t {
    pair_result,  // how many x-terms a failing row holds, which is F1 itself
    fact,         // of any other observer
    rows,         // of the searches' rows
    load,         // of the filter
    form,         // lengths and repeats
    layout,       // where values lie within their lists, and repeats that chance often gives
  };

  Rank rank = Rank::fact;
  std::string sentence;

  auto operator<=>(const ViewProperty&) const = default;
};

using ViewProperties = std::set<ViewProperty>;

/// This uses no leakage function, so it can refute any of them.
ViewProperties properties_of(const View& view);

}  // namespace espcks::audit
