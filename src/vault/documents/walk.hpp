#pragma once

#include <functional>

#include "support/files.hpp"

namespace espcks::documents {

/// Something that was not added.
struct Skip {
  std::string name;
  std::string reason;
  bool is_failure = false;  // it may hold text, and could not be read
};

/// A path as typed, normalised: the name of the document that it holds.
std::string name_of(const Path& path);

using OnFile = std::function<void(const Path&, bool is_named)>;

/// Calls `on_file` for each regular file under `paths`, in a fixed order and once for each name.
/// Follows symbolic links. Never enters a vault, nor a version-control folder that is not named.
void walk(std::span<const std::string> paths, std::span<const std::string> excluded,
          const OnFile& on_file, const std::function<void(const Skip&)>& on_skip);

}  // namespace espcks::documents
