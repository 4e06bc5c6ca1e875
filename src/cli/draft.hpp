#pragma once

#include "support/files.hpp"

namespace espcks::cli {

/// A file that is written beside its place, and takes that place only when it is whole. So a run
/// that fails or is killed leaves the earlier file as it was. A device or a pipe is written
/// directly.
class Draft {
 public:
  explicit Draft(std::string path);
  Draft(Draft&& other) noexcept;
  Draft& operator=(Draft&&) = delete;
  /// Removes the draft, unless it was put in place.
  ~Draft();

  void append(std::string_view text);
  /// Nothing more is appended. An export has more files than a process may hold open.
  void close() { file_ = Descriptor(); }
  void put_in_place();

 private:
  std::string path_;  // as typed
  Path target_;       // the same, through any links
  Path draft_;        // empty if the path is written directly
  Descriptor file_;
};

/// Whether it is a device, a pipe or one of our own descriptors, none of which can be replaced.
bool is_written_directly(const Path& path);

/// A killed run leaves its draft behind, until the next one writes the same file.
bool is_draft(const Path& path);

}  // namespace espcks::cli
