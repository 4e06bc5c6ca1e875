#pragma once

#include <cstdint>
#include <optional>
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

/// Whether the rule drops a sign that has a meaning, as in C++ or 5%, and not only punctuation.
bool loses_symbol(std::string_view term, std::uint8_t rule);

/// What to say if a query loses a symbol, or seems to use the operators of other search tools.
std::optional<std::string> query_warning(const std::string& typed, std::uint8_t rule);

}  // namespace espcks::documents
