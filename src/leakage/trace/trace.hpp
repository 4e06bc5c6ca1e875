#pragma once

#include <iosfwd>

#include "leakage/trace/recorder.hpp"
#include "scheme/wire/message.hpp"

/// Frames as JSON Lines. See spec/formats.md.
namespace espcks::audit {

inline constexpr std::string_view kTraceFormat = "espcks-trace";
inline constexpr std::uint64_t kTraceVersion = 1;
inline constexpr std::size_t kMaxTraceLineBytes = 2 * wire::kMaxFrameBytes + 4096;

/// A trace's first line. A note says what made the trace, and readers ignore it.
std::string trace_header(std::string_view note = {});
std::string trace_line(const Frame& frame);

/// Gives `sink` each frame. An error, the sink's included, names its line.
void read_trace(std::istream& input, const Sink& sink);

}  // namespace espcks::audit
