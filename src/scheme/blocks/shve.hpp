#pragma once

#include "scheme/blocks/bloom.hpp"
#include "scheme/blocks/keys.hpp"

/// The keyed routines of symmetric hidden vector encryption. Query is in keyless.hpp.
namespace espcks::scheme::shve {

/// One place of a predicate vector that is not a wildcard: v_l = bit.
struct Constraint {
  Position l = 0;
  std::uint8_t bit = 0;
};

MasterKey setup(crypto::Random& random);

/// The cells c_begin to c_(end-1). A ciphertext is 128 times as large as x, so it is made in parts.
std::vector<Cell> enc(const crypto::Aes& msk, const BloomFilter& x, Position begin, Position end);

/// `v` names each position at most once, and `K_0` is fresh and random.
Probe key_gen(const crypto::Aes& msk, std::span<const Constraint> v, const Cell& K_0);

}  // namespace espcks::scheme::shve
