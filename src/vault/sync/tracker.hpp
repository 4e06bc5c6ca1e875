#pragma once

#include <map>
#include <set>

#include "vault/client/writer.hpp"
#include "vault/store/source_store.hpp"
#include "vault/sync/moves.hpp"
#include "vault/sync/sync.hpp"

namespace espcks::vault {

/// Changes a vault for one command, and keeps the source of each document: the file that it came
/// from. A record is a document that is one of many in a file, and is named by its own id.
class Tracker {
 public:
  Tracker(const Client& client, const AddOptions& options);

  /// Says how to read this file, with the flags that are remembered for it. The next two calls are
  /// about the same file.
  documents::Reading begin_file(const documents::Input& file);
  /// Why this file's documents must not replace those that the vault has, or "".
  std::string conflict_of(const documents::Input& file, const documents::Extraction& found);
  /// Makes this file the source of its documents. Call it before `put` gets them.
  void set_source(const documents::Input& file, const documents::Extraction& found);
  Writer::Outcome put(Document document);

  /// Nothing that was not read counts as gone.
  void note_unread(const documents::Skip& skip);
  /// Call this after the last `put`.
  void prune();

  /// The document that `typed` names, or else all those of that folder or file.
  std::vector<std::string> documents_named(const std::string& typed);
  void remove(const std::string& name);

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

  struct ResolvedFolder {
    Path as_given;
    Path real;
  };

  // In tracker.cpp
  [[nodiscard]] std::string directory_of(const std::string& path) const;
  std::vector<std::string> messages_of(const std::string& mailbox);
  std::vector<std::string> names_without_source_in(const std::string& folder);
  std::vector<store::Source> sources_added_under(const std::string& path);
  std::vector<std::string> documents_under(const std::string& path);
  std::optional<store::ReadFlags> flags_remembered_for(const store::Source& file);
  void remember_flags(const documents::Extraction& found);
  void warn_once(const std::string& kind, const std::string& warning);
  void warn_of_other_name(const store::Source& source);
  /// `own_file` is the real path that the command means. A document from another gets a notice.
  void erase(const std::string& name, const std::string& own_file);
  void tell_of_displaced(const Displaced& displaced);
  void erase_leftovers(const documents::Input& file);
  Path real_path_of(const Path& file);

  // In prune.cpp
  [[nodiscard]] bool was_looked_for(Path file) const;
  bool now_leads_elsewhere(const store::Source& source);
  bool is_to_be_pruned(const store::Source& source, bool has_left_its_file);
  bool may_be_renamed_without_its_flags(const store::Source& gone);
  void warn_of_documents_left_behind(const std::vector<store::Source>& kept);

  // In name_conflicts.cpp
  bool is_misread(const documents::Input& file, const documents::Extraction& found);
  bool may_give_name_to(const store::Source& old, const documents::Item& item);
  bool will_be_pruned(const store::Source& old);
  [[nodiscard]] bool is_outdated(const store::Source& source) const;
  bool will_be_outdated(const store::Source& record);
  std::set<std::string> unchanged_records(const store::Source& source, const std::string& bytes);

  const AddOptions& options_;
  Writer writer_;
  store::SourceStore sources_;
  MoveFollower moves_{sources_, writer_, options_};
  bool is_format_given_;
  std::string here_ = std::filesystem::current_path();
  std::set<std::string> typed_;          // the command's paths
  std::set<std::string> typed_in_full_;  // the same, made absolute
  ResolvedFolder last_folder_;
  /// All sources by their typed paths. `remove` reads them once, however many names it is given.
  std::optional<std::multimap<std::string, store::Source>> sources_by_path_;

  // These are about the file of the last `begin_file`.
  store::Source current_file_;
  documents::ReadOptions current_options_;
  std::optional<store::ReadFlags> earlier_flags_;

  std::set<std::string> names_seen_;  // the names of the documents that this command has met
  bool has_met_new_file_ = false;
  std::set<Path> unread_;
  bool has_failures_ = false;
  std::set<std::string> erased_;
  std::map<std::string, ReadFile> read_files_;  // by location
  /// By location, the ids of a file that was read ahead of its turn, if it could be read whole.
  std::map<std::string, std::optional<std::set<std::string>>> ids_ahead_;
  std::set<std::string> read_without_flags_;  // names, from `set_source` to `put`
  std::set<std::string> kinds_warned_of_;
  std::map<std::string, std::string>
      first_files_;  // of names that had none, from `set_source` to `put`
  std::set<std::pair<std::string, std::string>> files_told_of_;  // each old file, with its new one
  std::vector<std::string> compared_;  // the names whose origins are no longer needed
};

}  // namespace espcks::vault
