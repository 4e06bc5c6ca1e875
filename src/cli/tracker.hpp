#pragma once

#include <map>

#include "cli/commands.hpp"
#include "vault/client/writer.hpp"
#include "vault/store/source_store.hpp"

namespace espcks::cli {

/// Changes a vault, and keeps track of the file that each document came from. In doubt, a document
/// stays.
class Tracker {
 public:
  Tracker(const vault::Client& client, const Arguments& arguments);

  /// Why this file's documents must not replace those that have their names, or "".
  std::string objection_to(const documents::Input& file, const documents::Extraction& found);
  /// Call it before `put` gets the file's documents.
  void record(const documents::Input& file, const documents::Extraction& found);
  vault::Writer::Outcome put(Document document);

  /// Call these after the last `put`. Nothing in `unread` counts as gone.
  void follow_moves();
  void prune(const std::set<std::string>& unread, bool has_failures);

  /// The document that `typed` names, or else all those of that folder or file.
  std::vector<std::string> documents_named(const std::string& typed);
  void erase(const std::string& name);

  /// Returns the number of documents that were erased.
  std::size_t commit();

 private:
  /// How this command read a file, with nothing left out.
  struct Reading {
    std::string path;
    bool is_records = false;
    std::set<std::string> standing;  // records that a file read whole still has, unchanged
  };

  [[nodiscard]] std::string directory_of(const std::string& path) const;
  [[nodiscard]] bool may_have_moved(const store::Source& old) const;
  [[nodiscard]] bool is_outdated(const store::Source& source) const;
  bool will_be_outdated(const store::Source& record);
  bool has_given_up(const store::Source& old, const documents::Item& item);
  std::set<std::string> standing_records(const store::Source& source, const std::string& bytes);
  std::vector<std::string> messages_of(const std::string& mailbox);
  std::vector<std::string> unrecorded_in(const std::string& folder);
  std::vector<std::string> documents_under(const std::string& path);
  void warn_of_other_name(const store::Source& source);
  void erase_leftovers(const documents::Input& file);
  Path real_path_of(const Path& file);

  const Arguments& arguments_;
  std::pair<Path, Path> last_folder_;  // as given, and resolved
  vault::Writer writer_;
  store::SourceStore sources_;
  bool is_format_given_;
  std::string here_ = std::filesystem::current_path();
  std::set<std::string> typed_;  // the command's paths
  std::set<std::string> typed_in_full_;

  std::set<std::string> recorded_;
  std::map<std::string, Reading> readings_;                                // by location
  std::map<std::string, std::optional<std::set<std::string>>> ids_ahead_;  // by location
  std::set<std::string> erased_;
  std::map<std::string, std::string> came_from_;  // the old directory of a name whose file has gone
  /// By old directory: twice the unchanged, less the rest.
  std::map<std::string, int> move_evidence_;
  /// The new file and the old one, of a name that changes hands.
  std::map<std::string, std::pair<std::string, std::string>> taken_over_;
  std::set<std::pair<std::string, std::string>> told_takeovers_;
};

}  // namespace espcks::cli
