#pragma once

#include <cstdint>

namespace espcks::bench {

/// The group arithmetic that the paper requires: a fixed-base multiplication for a triple, and
/// a variable-base one besides for a row and x-term.
enum class Floor : std::uint8_t { triple, row };

/// The CPU time of one, as the mean of `count`, straight from libsodium.
double floor_seconds(Floor floor, int count);

}  // namespace espcks::bench
