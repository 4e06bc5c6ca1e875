#pragma once

#include "audit/seen/observers.hpp"

/// The observers' own computations, on the values of a view.
namespace espcks::audit {

/// For a fact that `observe` found in this view.
Pictures draw(const Fact& fact, const View& view);

/// Tries to read the bits of each of a row's cross-tags in the filter that `batch` sent.
Pictures draw_cross_tags(const View& view, std::size_t batch, std::size_t search, std::size_t row);

}  // namespace espcks::audit
