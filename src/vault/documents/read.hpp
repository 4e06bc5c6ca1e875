#pragma once

#include <variant>

#include "espcks/vault.hpp"
#include "support/workers.hpp"
#include "vault/documents/extract.hpp"

namespace espcks::documents {

/// How to read a file, or why not to.
using Reading = std::variant<ReadOptions, Skip>;

struct Listener {
  std::function<void(Document)> on_document;
  /// Optional. Without it, every file is read with the command's options.
  std::function<Reading(const Input&)> reading_of;
  /// Why a file's documents cannot have their names, or "". Optional.
  std::function<std::string(const Input&, const Extraction&)> conflict_of;
  /// Comes before a file's documents. Optional.
  std::function<void(const Input&, const Extraction&)> on_file;
  std::function<void(const Skip&)> on_skip;
  std::function<void(const std::string&)> on_warning;
};

/// Whether --pre applies to this file.
bool is_converted(const std::string& name, const ReadOptions& options);

/// What one file holds, or why it cannot be read.
Extraction try_to_extract(const Input& file, const ReadOptions& options);

/// Reads every document under `paths`. What cannot be read is reported, and the rest goes on.
void read_documents(std::span<const std::string> paths, const ReadOptions& options,
                    const Workers& workers, const Listener& listener);

}  // namespace espcks::documents
