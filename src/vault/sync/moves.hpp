#pragma once

#include <map>
#include <set>

#include "vault/client/writer.hpp"
#include "vault/store/source_store.hpp"
#include "vault/sync/sync.hpp"

namespace espcks::vault {

/// Decides whether a file is the one that a document came from. If documents have moved, it records
/// their new files.
///
/// That an old file has gone shows nothing: it may have been deleted because the vault has it. The
/// only evidence of a move is content that is found unchanged in the new place.
class MoveFollower {
 public:
  MoveFollower(store::SourceStore& sources, Writer& writer, const AddOptions& options)
      : sources_(sources), writer_(writer), options_(options) {}

  /// Whether `file` is the document's recorded file, or the place to which that has moved. `add`,
  /// `remove`, --prune and the remembered flags all ask this, and none has a rule of its own.
  bool is_file_of(const store::Source& document, const store::Source& file);

 private:
  /// The real paths of a folder or a file, before and after.
  struct Move {
    std::string from;
    std::string to;
    bool has_left_no_folder = false;

    [[nodiscard]] std::string new_path_of(const std::string& old_path) const;
    auto operator<=>(const Move&) const = default;
  };

  /// What the new place has under a document's name. An empty file is no evidence either way. A
  /// document whose file is still in the old place has `stayed`, and is not looked for.
  enum class Found : std::uint8_t { unchanged, empty, changed, nothing, stayed };

  struct Candidate {
    store::Source source;
    Found found = Found::nothing;
  };

  /// Whether its path no longer leads to the file that it came from.
  bool has_left(const store::Source& source);
  /// Tests whether `old`, which has left, went to `fresh` together with the documents around it.
  /// All of those are looked for at once, so that it makes no difference in which order, or with
  /// how many commands, they are added.
  void follow(const store::Source& old, const store::Source& fresh);
  static Move widest_move(const store::Source& old, const store::Source& fresh);
  std::vector<Candidate> look_for_documents(const Move& move);
  void look_in_file(std::span<Candidate> documents, const Path& file);
  void look_for_parts(std::span<Candidate> parts, const Path& file);
  void record_new_file(const store::Source& old, const Move& move, const store::Source& fresh);

  store::SourceStore& sources_;
  Writer& writer_;
  const AddOptions& options_;
  std::set<Move> tested_;
  /// Each name that was found unchanged, with the real path of the file that has it.
  std::set<std::pair<std::string, std::string>> found_unchanged_;
  std::map<std::string, std::string> resolved_;  // by location: its real path, or "" if it has gone
};

}  // namespace espcks::vault
