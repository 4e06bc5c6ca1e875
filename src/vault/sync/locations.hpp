#pragma once

#include <set>

#include "vault/documents/extract.hpp"
#include "vault/store/source_store.hpp"

/// Where a document's file is, or was.
namespace espcks::vault {

/// Whether nothing is there. A path that cannot be looked at, for lack of permission, is not
/// missing.
inline bool nothing_is_at(const Path& path) {
  std::error_code ignored;
  return std::filesystem::status(path, ignored).type() == std::filesystem::file_type::not_found;
}

/// Whether a file has gone, or a folder has taken its place. A broken link still counts as its
/// file.
inline bool is_no_longer_a_file(const Path& file) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  const fs::file_type type = fs::symlink_status(file, ignored).type();
  return type == fs::file_type::not_found || type == fs::file_type::directory;
}

inline std::string location_of(const store::Source& source) {
  return documents::name_of(Path(source.directory) / source.path);
}

/// The file of a document that has no recorded source, going by its name.
inline std::string likely_file_of(const std::string& name) {
  const std::string mailbox = name.substr(0, name.rfind('#'));
  return is_no_longer_a_file(name) && documents::is_message_of(mailbox, name) ? mailbox : name;
}

/// A record or a mailbox's message, and not a whole file.
inline bool is_part_of_file(const store::Source& source) {
  return source.is_record || source.name != source.path;
}

inline std::string resolved_as_far_as_it_exists(const std::string& path) {
  std::error_code ignored;
  return documents::name_of(std::filesystem::weakly_canonical(path, ignored));
}

/// The file that a typed path leads to now from a directory, or would if it were there.
inline store::Source file_at(const std::string& path, const std::string& directory) {
  store::Source file{.path = path, .directory = directory};
  file.real_path = resolved_as_far_as_it_exists(location_of(file));
  return file;
}

/// Whether `path` is `folder` or below it, going by the text of two tidied paths.
inline bool lies_in(const std::string& path, const std::string& folder) {
  if (path == folder) return true;
  const std::string start = folder == "." ? "" : folder.ends_with('/') ? folder : folder + "/";
  return path.starts_with(start) && !path.substr(start.size()).starts_with('/') &&
         !path.substr(start.size()).starts_with("../");
}

/// Those of the tidied `paths` that are `file` or a folder above it.
inline std::vector<std::string> paths_to(const std::string& file,
                                         const std::set<std::string>& paths) {
  std::vector<std::string> found;
  for (Path above = file;; above = above.parent_path()) {
    const std::string path = above.empty() ? "." : above.string();
    if (paths.contains(path) && lies_in(file, path)) found.push_back(path);
    if (!above.has_relative_path()) return found;
  }
}

}  // namespace espcks::vault
