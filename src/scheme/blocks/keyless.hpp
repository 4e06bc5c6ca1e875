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
/// K_0', which is d0 XOR the cells `c` of the ciphertext at the positions s.S. It is the probe's
/// K_0 if those cells encrypt the bits that the probe asks for.
Cell recover_key(const Probe& s, std::span<const Cell> c);
/// Whether that key decrypts d1.
bool query(const Probe& s, std::span<const Cell> c);
}  // namespace shve

}  // namespace espcks::scheme
