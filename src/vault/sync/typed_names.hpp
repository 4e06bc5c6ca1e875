#pragma once

#include <string>
#include <vector>

/// The names of documents, as people type them.
namespace espcks::vault {

/// A typed name as a tidied path. If it has the \xNN escapes that `search` prints, they are undone.
std::string typed_path(const std::string& typed);
/// `name`, and then the same with the accents of each part of its path composed or decomposed.
std::vector<std::string> forms_of(const std::string& name);
/// The names that a typed name may mean, from the likeliest.
std::vector<std::string> spellings_of(const std::string& typed);

}  // namespace espcks::vault
