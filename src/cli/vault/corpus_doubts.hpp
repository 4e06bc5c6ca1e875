#pragma once

#include "espcks/vault.hpp"
#include "vault/documents/extract.hpp"

namespace espcks::cli {

/// Looks for signs that a corpus was read in another way than its user meant. An attack on such a
/// corpus names few words, which would read as if the scheme were safe.
class CorpusDoubts {
 public:
  void add_file(const documents::Input& file, const documents::Extraction& found);
  void add_document(const Document& document);
  /// Call this after the last document.
  void warn_of_each(const documents::ReadOptions& read) const;

 private:
  std::size_t documents_ = 0;
  bool has_several_lines_ = false;  // one of the first two documents has
  bool has_named_fields_ = false;
};

}  // namespace espcks::cli
