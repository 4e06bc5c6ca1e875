#pragma once

#include <map>

#include "vault/client/writer.hpp"
#include "vault/documents/extract.hpp"
#include "vault/store/source_store.hpp"

namespace espcks::cli {

/// Changes a vault, and keeps track of the file that each document came from. In doubt, a document
/// stays.
class Tracker {
 public:
  Tracker(const vault::Client& client, const documents::ReadOptions& options);

  /// Why this file's documents must not replace those that have their names, or "".
  std::string objection_to(const documents::Input& file, const documents::Extraction& found);
  /// Call it before `put` gets the file's documents.
  void record(const documents::Input& file, const documents::Extraction& found);
  vault::Writer::Outcome put(Document document);

  /// Call these after the last `put`. Nothing in `unread` counts as gone.
  void follow_moves(std::span<const std::string> paths);
  void prune(std::span<const std::string> paths, const std::set<std::string>& unread,
             bool has_failures);

  /// The document that `typed` names, or else all those of that folder or file.
  std::vector<std::string> documents_named(const std::string& typed);
  void erase(const std::string& name);

  /// Returns the number of documents that were erased.
  std::size_t commit();

 private:
  [[nodiscard]] std::string directory_of(const std::string& path) const;
  std::vector<std::string> messages_of(const std::string& mailbox);
  std::vector<std::string> unrecorded_in(const std::string& folder);
  void warn_of_other_name(const store::Source& source);
  void erase_leftovers(const documents::Input& file);
  Path real_path_of(const Path& file);

  std::pair<Path, Path> last_folder_;  // as given, and resolved
  vault::Writer writer_;
  store::SourceStore sources_;
  bool is_format_given_;
  std::string here_ = std::filesystem::current_path();

  std::set<std::string> recorded_;
  std::set<std::string> whole_record_files_;
  std::set<std::string> erased_;
  std::map<std::string, std::string> came_from_;  // the old directory of a name whose file has gone
  std::map<std::string, int>
      move_evidence_;  // by old directory: twice the unchanged, less the rest
};

}  // namespace espcks::cli
