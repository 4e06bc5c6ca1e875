#pragma once

#include <mutex>

#include "leakage/trace/trace.hpp"
#include "scheme/store/store.hpp"
#include "support/files.hpp"

/// The files of `audit --trace` and `serve --trace`.
namespace espcks::audit {

/// The first line of a trace that `espcks audit` writes.
std::string header_of_audit();

/// Whether `espcks audit` wrote the file that starts so. Any other trace may be a server's
/// recording, which cannot be made again.
bool is_trace_of_audit(std::string_view start);

/// A server gets its first index from `espcks grant`, so it never sees Setup's messages. This shows
/// `sink` those messages, made anew from an index that has had no update.
void record_stored_setup(store::Store& store, const scheme::Parameters& param, const Sink& sink);

/// A server's recording. It grows with each frame, and each start of the server appends to it.
class TraceFile {
 public:
  /// Refuses to touch a file that holds anything else.
  explicit TraceFile(Path path);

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
