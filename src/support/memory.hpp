#pragma once

#include <cstddef>

namespace espcks {

/// The machine's memory in bytes, or this process's limit if that is lower.
std::size_t most_memory();

}  // namespace espcks
