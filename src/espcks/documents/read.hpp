#pragma once

#include "espcks/documents/walk.hpp"
#include "espcks/vault.hpp"

namespace espcks::documents {

struct ReadOptions {
  std::string encoding;
};

struct Listener {
  std::function<void(Document)> on_document;
  std::function<void(const Skip&)> on_skip;
  std::function<void(const std::string&)> on_warning;
};

/// Reads every document under `paths`. A file that cannot be read is reported, and the rest go on.
void read_documents(std::span<const std::string> paths, const ReadOptions& options,
                    const Listener& listener);

}  // namespace espcks::documents
