#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

/// Names and queries as people type them.
namespace espcks::cli {

/// The name that `search` prints so, or else `typed` itself, as a tidied path.
std::string typed_path(const std::string& typed);
/// `name`, and then the same with the accents of each part of its path composed or decomposed.
std::vector<std::string> forms_of(const std::string& name);
/// The names that a typed name may mean, from the likeliest.
std::vector<std::string> spellings_of(const std::string& typed);

/// What to say if a query loses a symbol, or seems to use the operators of other search tools.
std::optional<std::string> query_warning(const std::string& typed, std::uint8_t rule);
/// The keywords of a query, after that warning.
std::vector<std::string> read_query(const std::string& typed, std::uint8_t rule);

}  // namespace espcks::cli
