#pragma once

#include "vault/client/client.hpp"
#include "vault/documents/read.hpp"

/// Keeps a vault in step with files: the work of `espcks add` and `espcks remove`. See "Names" and
/// "Folders" in spec/documents.md.
///
/// The vault may hold the only copy of a document, so in doubt a document stays. tracker.hpp
/// records which file each one came from. From that, name_conflicts.cpp decides whether another
/// file may take its name, moves.hpp whether its file has moved, and prune.cpp whether it has
/// gone.
namespace espcks::vault {

struct AddOptions {
  std::vector<std::string> paths;
  documents::ReadOptions read;  // but for its keyword rule, which is the vault's
  bool prunes = false;
  std::function<void(const documents::Skip&)> on_skip;
  std::function<void(const std::string&)> on_warning;
  /// Whether a file may take a name from any other, and is read without its remembered flags.
  bool replaces = false;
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
RemoveSummary remove_documents(const Client& client, const std::vector<std::string>& typed_names);

}  // namespace espcks::vault
