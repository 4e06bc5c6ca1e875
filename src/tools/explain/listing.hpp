#pragma once

#include "tools/explain/transcript.hpp"
#include "tools/report/page.hpp"

namespace espcks::audit {

/// A step's lines with their values, and its messages where they cross. A turn of a loop is folded
/// if all its lines have been shown. Unless `is_whole`, bytes and lists are cut short.
void write_listing(Page& page, const Transcript::Step& step, const Transcript& transcript,
                   bool is_whole);

}  // namespace espcks::audit
