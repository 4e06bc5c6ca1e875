#pragma once

#include <string>
#include <string_view>
#include <vector>

/// Version 1 of the keyword rule in spec/documents.md. Stored vaults depend on every detail.
namespace espcks::documents {

/// The sorted, distinct keywords of a text.
std::vector<std::string> keywords_of(std::string_view utf8);

/// The same, less single characters that a pair implies. Throws if there is no keyword.
std::vector<std::string> query_keywords(std::string_view utf8);

}  // namespace espcks::documents
