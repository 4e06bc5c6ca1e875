#pragma once

#include <iosfwd>

#include "audit/explain/recital.hpp"
#include "audit/report/page.hpp"

/// The outputs of `espcks explain`. Unless `is_whole`, they cut bytes and lists short.
namespace espcks::audit {

/// Each step, and then what the server learns from it beyond the paper's function.
void write_explanation(Page& page, const Recital& recital, bool is_whole);
std::string explanation_json(const Recital& recital);

using Print = std::function<void(std::string_view)>;

/// Decodes each frame of a trace, and prints it as it is read.
void print_trace(std::istream& trace, bool is_whole, const Print& print);
void print_trace_json(std::istream& trace, const Print& print);

}  // namespace espcks::audit
