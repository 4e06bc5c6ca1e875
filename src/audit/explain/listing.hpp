#pragma once

#include "audit/explain/recital.hpp"
#include "audit/report/page.hpp"

namespace espcks::audit {

/// A step's lines with their values, and its messages where they cross. A turn of a loop is folded
/// if all its lines have been shown. Unless `is_whole`, bytes and lists are cut short.
void write_listing(Page& page, const Recital::Step& step, const Recital& recital, bool is_whole);

}  // namespace espcks::audit
