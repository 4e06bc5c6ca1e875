#pragma once

#include <string>
#include <string_view>

namespace espcks::audit {

/// The "leakage" field of a line that is a valid JSON object, as text that is equal for two lines
/// only if their values are. Throws for a value that cannot be compared exactly.
std::string canonical_leakage(std::string_view line);

}  // namespace espcks::audit
