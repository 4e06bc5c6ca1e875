#pragma once

#include <iosfwd>
#include <mutex>

#include "audit/seen/recorder.hpp"
#include "scheme/base/files.hpp"

/// Frames as JSON Lines. See spec/formats.md.
namespace espcks::audit {

std::string trace_header();
std::string trace_line(const Frame& frame);

/// Gives `sink` each frame. An error, the sink's included, names its line.
void read_trace(std::istream& input, const Sink& sink);

class TraceFile {
 public:
  enum class Mode : std::uint8_t { replace, append };

  /// Refuses to touch a file that holds something other than a trace.
  TraceFile(Path path, Mode mode);

  /// Safe to call from several threads.
  void write(const Frame& frame);

  /// Connection numbers from here on do not occur in what the file held when it was opened.
  [[nodiscard]] std::uint64_t first_free_connection() const { return size_at_start_ + 1; }
  [[nodiscard]] bool was_empty() const { return size_at_start_ == 0; }

 private:
  Path path_;
  Descriptor file_;
  std::uint64_t size_at_start_ = 0;
  std::mutex mutex_;
};

}  // namespace espcks::audit
