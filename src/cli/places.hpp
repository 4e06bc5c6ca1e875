#pragma once

#include "vault/documents/walk.hpp"
#include "vault/store/source_store.hpp"

/// Where a document's file is, or was.
namespace espcks::cli {

/// A file that cannot be looked at has not gone.
inline bool has_gone(const Path& file) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  const fs::file_type type = fs::symlink_status(file, ignored).type();
  return type == fs::file_type::not_found || type == fs::file_type::directory;
}

inline std::string location_of(const store::Source& source) {
  return documents::name_of(Path(source.directory) / source.path);
}

inline bool lies_in(const std::string& path, const std::string& folder) {
  if (path == folder) return true;
  const std::string start = folder == "." ? "" : folder.ends_with('/') ? folder : folder + "/";
  return path.starts_with(start) && !path.substr(start.size()).starts_with('/') &&
         !path.substr(start.size()).starts_with("../");
}

}  // namespace espcks::cli
