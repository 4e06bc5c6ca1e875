#pragma once

#include "espcks/error.hpp"
#include "scheme/tuned/server.hpp"
#include "support/spool.hpp"

namespace espcks::store {

/// The cells at `places`, where `cells_of(filter)` gives each filter's list.
std::vector<scheme::Cell> gather_cells(std::span<const scheme::CellPlace> places,
                                       const auto& cells_of) {
  std::vector<scheme::Cell> found;
  found.reserve(places.size());
  std::vector<std::size_t> positions;
  for (std::size_t i = 0; i < places.size(); positions.clear()) {
    const std::uint32_t filter = places[i].filter;
    const SpooledList<scheme::Cell>& cells = cells_of(filter);
    for (; i < places.size() && places[i].filter == filter; ++i) {
      if (places[i].l >= cells.size()) throw Error("a position lies outside the filter");
      positions.push_back(places[i].l);
    }
    std::ranges::copy(cells.gather(positions), std::back_inserter(found));
  }
  return found;
}

}  // namespace espcks::store
