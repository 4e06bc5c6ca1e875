#pragma once

#include <map>
#include <set>

#include "vault/client/writer.hpp"
#include "vault/store/source_store.hpp"
#include "vault/sync/sync.hpp"

namespace espcks::vault {

/// Changes a vault for one command, and keeps the source of each document: the file that it came
/// from. A record is a document that is one of many in a file, and is named by its own id.
class Tracker {
 public:
  Tracker(const Client& client, const AddOptions& options);

  /// Why this file's documents must not replace those that have their names, or "".
  std::string conflict_of(const documents::Input& file, const documents::Extraction& found);
  /// Makes this file the source of its documents. Call it before `put` gets them.
  void set_source(const documents::Input& file, const documents::Extraction& found);
  Writer::Outcome put(Document document);

  /// Call these after the last `put`. Nothing in `unread` counts as gone.
  void follow_moves();
  void prune(const std::set<std::string>& unread, bool has_failures);

  /// The document that `typed` names, or else all those of that folder or file.
  std::vector<std::string> documents_named(const std::string& typed);
  void erase(const std::string& name);

  /// Returns the number of documents that were erased.
  std::size_t commit();

 private:
  /// A file that this command has read, with nothing left out.
  struct ReadFile {
    std::string path;
    bool is_records = false;
    /// If it was read as one document: the earlier records that it still has, unchanged.
    std::set<std::string> unchanged;
  };

  /// The documents whose relative names this command gives again, from another directory.
  struct MoveEvidence {
    std::size_t unchanged = 0;
    std::size_t changed_or_missing = 0;

    /// A folder counts as moved if at least a third of its documents are unchanged.
    [[nodiscard]] bool shows_move() const {
      return 3 * unchanged >= unchanged + changed_or_missing;
    }
  };

  /// A name passes from one file to another.
  struct Takeover {
    std::string new_file;
    std::string old_file;

    auto operator<=>(const Takeover&) const = default;
  };

  struct ResolvedFolder {
    Path as_given;
    Path real;
  };

  // In tracker.cpp
  [[nodiscard]] std::string directory_of(const std::string& path) const;
  std::vector<std::string> messages_of(const std::string& mailbox);
  std::vector<std::string> names_without_source_in(const std::string& folder);
  std::vector<std::string> documents_under(const std::string& path);
  void warn_of_other_name(const store::Source& source);
  void erase_leftovers(const documents::Input& file);
  Path real_path_of(const Path& file);

  // In name_conflicts.cpp
  bool may_give_name_to(const store::Source& old, const documents::Item& item);
  [[nodiscard]] bool may_have_moved(const store::Source& old) const;
  [[nodiscard]] bool is_outdated(const store::Source& source) const;
  bool will_be_outdated(const store::Source& record);
  std::set<std::string> unchanged_records(const store::Source& source, const std::string& bytes);

  const AddOptions& options_;
  Writer writer_;
  store::SourceStore sources_;
  bool is_format_given_;
  std::string here_ = std::filesystem::current_path();
  std::set<std::string> typed_;          // the command's paths
  std::set<std::string> typed_in_full_;  // the same, made absolute
  ResolvedFolder last_folder_;

  std::set<std::string> names_seen_;  // the names of the documents that this command has met
  std::set<std::string> erased_;
  std::map<std::string, ReadFile> read_files_;  // by location
  /// By location, the ids of a file that was read ahead of its turn, if it could be read whole.
  std::map<std::string, std::optional<std::set<std::string>>> ids_ahead_;
  std::map<std::string, std::string> old_directories_;  // by name, from `set_source` to `put`
  std::map<std::string, MoveEvidence> move_evidence_;   // by old directory
  std::map<std::string, Takeover> takeovers_;           // by name, from `set_source` to `put`
  std::set<Takeover> reported_takeovers_;
};

}  // namespace espcks::vault
