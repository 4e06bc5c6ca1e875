#pragma once

#include "leakage/view/view.hpp"
#include "tools/report/picture.hpp"

/// Pictures that show how an observer got a fact, with the values of the view itself.
namespace espcks::audit {

/// For a fact that `observe` found in this view. A type of fact need not have a picture.
Pictures draw(const Fact& fact, const View& view);

/// Tries to read the bits of each of a row's cross-tags in the filter that `batch` sent.
Pictures draw_cross_tags(const View& view, std::size_t batch, RowIndex row);

}  // namespace espcks::audit
