#pragma once

#include <cstddef>

namespace espcks {

/// The machine's memory in bytes, or this process's limit if that is lower.
std::size_t most_memory();

/// Large lists cannot reuse the small blocks that were freed. Giving those back to the system
/// lowers the peak memory of a large audit by a tenth.
void return_freed_memory();

}  // namespace espcks
