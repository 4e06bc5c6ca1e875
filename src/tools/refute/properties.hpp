#pragma once

#include <map>

#include "leakage/view/view.hpp"

namespace espcks::audit {

/// A statement about a view, such as "row 2 of search 1 matches", or a number in it, such as the
/// length of C. It names no random value, so it can be compared between runs with fresh keys.
struct ViewProperty {
  /// How good it is as evidence for a reader, from the best to the worst.
  enum class Rank : std::uint8_t {
    pair_result,  // how many x-terms a failing row holds, which is F1 itself
    fact,         // of any other observer
    rows,         // of the searches' rows
    amount,       // numbers that may be noisy, such as the load of the filter
    form,         // lengths and repeats
    layout,       // where values lie within their lists, and repeats that chance often gives
  };

  Rank rank = Rank::fact;
  bool is_number = false;
  std::string sentence;  // for a number, its name

  auto operator<=>(const ViewProperty&) const = default;
};

/// Each number, and 1 for each statement that is true. So one rule serves for both: two histories
/// are told apart by a property whose values over their runs lie in separate ranges.
using ViewProperties = std::map<ViewProperty, std::size_t>;

/// This uses no leakage function, so it can refute any of them.
ViewProperties properties_of(const View& view);

}  // namespace espcks::audit
