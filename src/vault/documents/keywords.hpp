#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "vault/client/scheme_file.hpp"

/// The keyword rules of spec/documents.md. Stored vaults depend on every detail of each version.
namespace espcks::documents {

/// The sorted, distinct keywords of a text. It stops once they are too many for a document.
std::vector<std::string> keywords_of(std::string_view utf8,
                                     std::uint8_t rule = vault::kNewestKeywordRule);

/// The same, less single characters that a pair implies. Throws if there is no keyword.
std::vector<std::string> query_keywords(std::string_view utf8,
                                        std::uint8_t rule = vault::kNewestKeywordRule);

}  // namespace espcks::documents
