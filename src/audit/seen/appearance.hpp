#pragma once

#include <set>

#include "audit/seen/view.hpp"

namespace espcks::audit {

/// Something that is true of a view, and that a key does not decide unless by chance.
struct Sign {
  /// From the most telling to the least.
  enum class Rank : std::uint8_t {
    fact,    // of an observer
    rows,    // of the searches' rows
    load,    // of the filter
    form,    // lengths and repeats
    layout,  // where values lie within their lists, and repeats that chance often gives
  };

  Rank rank = Rank::fact;
  std::string sentence;

  auto operator<=>(const Sign&) const = default;
};

/// From the view alone. It knows of no leakage function, so it can refute any of them.
std::set<Sign> appearance_of(const View& view);

}  // namespace espcks::audit
