#pragma once

#include "scheme/blocks/bloom.hpp"
#include "scheme/blocks/lfka.hpp"
#include "scheme/tuned/prfs.hpp"

/// Algorithm 1, the client's side.
namespace espcks::scheme {

/// The paper's st. Only the owner has it.
struct OwnerState {
  Counters Cnt;
  BloomFilter BF;             // [E9]
  std::uint32_t batch = 0;    // updates so far
  std::uint64_t triples = 0;  // in all of them
  KeywordBound B;             // [R4]
};

Keys setup_keys(crypto::Random& random);

OwnerState setup_state(const Parameters& param, KeywordBound B = {});

/// The cells `begin` to `end` - 1 of xtagBF, for the state after Setup or after an Update.
std::vector<Cell> encrypt_filter(const Keys& sk, const Parameters& param, const OwnerState& st,
                                 Position begin, Position end);

}  // namespace espcks::scheme
