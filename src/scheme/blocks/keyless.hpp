#pragma once

#include <functional>

#include "scheme/blocks/messages.hpp"

/// The routines of LFKA and SHVE that the server runs. They stand apart because they need no key.
namespace espcks::scheme {

namespace lfka {
/// C has `size` items, which `C_at` gives, since they may be on disk.
std::vector<Frequency> freq_find(std::span<const FToken> T, std::size_t size,
                                 const std::function<Ecnt(std::size_t)>& C_at);
}  // namespace lfka

namespace shve {
/// `c` holds the ciphertext's cells at the positions s.S.
bool query(const Probe& s, std::span<const Cell> c);
}  // namespace shve

}  // namespace espcks::scheme
