#pragma once

#include "scheme/blocks/triple.hpp"

namespace espcks::party {

/// One state of a document. Its id is never used for another.
struct Version {
  scheme::Id id{};
  std::vector<std::string> keywords;
};

/// [R2] Appends the triples that replace `old` by `fresh`. A new document has an `old` without
/// keywords, and a removed one a `fresh` without keywords.
inline void append_change(std::vector<scheme::Triple>& batch, Version old, Version fresh) {
  for (auto& word : old.keywords) batch.push_back({scheme::Op::del, old.id, std::move(word)});
  for (auto& word : fresh.keywords) batch.push_back({scheme::Op::add, fresh.id, std::move(word)});
}

}  // namespace espcks::party
