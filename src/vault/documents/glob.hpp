#pragma once

#include <span>
#include <string>

namespace espcks::documents {

/// Whether a pattern matches the whole path, or its end from some folder on. Patterns are the
/// shell's, with {a,b}, except that * also matches a slash.
bool matches_any(std::span<const std::string> patterns, const std::string& path);

}  // namespace espcks::documents
