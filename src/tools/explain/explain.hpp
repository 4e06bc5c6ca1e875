#pragma once

#include <iosfwd>

#include "tools/explain/transcript.hpp"
#include "tools/report/page.hpp"

/// `espcks explain`: it runs a small history through the plain algorithms, and shows each line.
///
/// Start at transcript.hpp, which records that run. explanation.cpp writes it out step by step,
/// with listing.cpp for the lines. `explain --trace` only decodes frames, with decoded.hpp. Unless
/// `is_whole`, the outputs here cut bytes and lists short.
namespace espcks::audit {

/// Each step, and then what the server learns from it beyond the paper's function. Returns the
/// finished page.
std::string render_page(Page& page, const Transcript& transcript, bool is_whole);
std::string render_json(const Transcript& transcript);

/// Decodes each frame of a trace, and prints it as it is read.
void print_trace(std::istream& trace, bool is_whole, const Print& print);
void print_trace_json(std::istream& trace, const Print& print);

}  // namespace espcks::audit
