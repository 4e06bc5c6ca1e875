#pragma once

#include "scheme/blocks/triple.hpp"
#include "scheme/tuned/setup.hpp"

/// Algorithm 2, the client's side.
namespace espcks::scheme {

/// What an update sends besides xtagBF, which `encrypt_filter` makes from the new state.
struct Update {
  Nonce r{};
  std::vector<Entry> entries;
  std::vector<Ecnt> C;
};

/// Drawn apart from the update, so that the owner can record it first.
Nonce draw_nonce(crypto::Random& random);

/// Throws if `triples` more would overfill the only filter.
void require_room(const Parameters& param, const OwnerState& st, std::size_t triples);

/// [R4] Throws if the new keywords of `L` would take their number past the bound.
void require_within_bound(const OwnerState& st, std::span<const Triple> L);

/// Lines 1 to 22, which the baseline ODXT shares: the TSet entries, and the cross-tags into st.BF.
std::vector<Entry> index_triples(const Keys& sk, const Parameters& param, OwnerState& st,
                                 std::span<const Triple> L, const Workers& workers);

Update update(const Keys& sk, const Parameters& param, OwnerState& st, std::span<const Triple> L,
              const Nonce& r, const Workers& workers);

}  // namespace espcks::scheme
