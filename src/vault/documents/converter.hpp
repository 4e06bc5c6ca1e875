#pragma once

#include "vault/documents/extract.hpp"

namespace espcks::documents {

/// One document with the file's own bytes, and the text of what `options.converter` prints for it.
/// Throws if the converter fails.
Extraction convert_file(const Path& path, const ReadOptions& options);

}  // namespace espcks::documents
