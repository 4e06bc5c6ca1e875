#pragma once

#include "vault/client/client.hpp"
#include "vault/documents/read.hpp"

/// Keeps a vault in step with files: the work of `espcks add` and `espcks remove`. See "Names" and
/// "Folders" in spec/documents.md.
///
/// The vault may hold the only copy of a document, so in doubt a document stays. tracker.hpp
/// records which file each one came from, and moves.hpp decides whether a given file is that one.
/// From that, name_conflicts.cpp decides whether another file may take its name, and prune.cpp
/// whether it has gone. They can guess wrong, so a document from another file is never displaced
/// without a notice.
namespace espcks::vault {

/// A document from another file than the command's has been replaced or removed. It can still be
/// read, as an earlier version.
struct Displaced {
  std::string name;
  std::string old_file;              // its real path, or empty if the vault has no record of it
  std::string new_file;              // as typed, or empty for a removal
  bool is_first_of_several = false;  // the old file was a mailbox or had records
};

using OnDisplaced = std::function<void(const Displaced&)>;

struct AddOptions {
  std::vector<std::string> paths;
  documents::ReadOptions read;  // but for its keyword rule, which is the vault's
  bool prunes = false;
  std::function<void(const documents::Skip&)> on_skip;
  std::function<void(const std::string&)> on_warning;
  /// Whether a file may take a name from any other, and is read without its remembered flags.
  bool replaces = false;
  OnDisplaced on_displaced;
};

struct AddSummary {
  std::size_t added = 0;
  std::size_t replaced = 0;
  std::size_t unchanged = 0;
  std::size_t skipped = 0;
  std::size_t failed = 0;
  std::size_t removed = 0;  // because the files no longer hold them
};

/// A file that cannot be added is reported, and the rest go on.
AddSummary add_files(const Client& client, AddOptions options, const Workers& workers);

struct RemoveSummary {
  std::size_t removed = 0;
  std::vector<std::string> not_found;
};

/// Each typed name is a document, a folder or a mailbox.
RemoveSummary remove_documents(const Client& client, const std::vector<std::string>& typed_names,
                               const std::function<void(const std::string&)>& on_warning,
                               const OnDisplaced& on_displaced);

}  // namespace espcks::vault
