#pragma once

#include <set>

#include "scheme/blocks/keys.hpp"
#include "scheme/blocks/triple.hpp"

/// The formulas of spec/algorithms.md, straight from the primitives, for tests to expect.
namespace espcks::testing {

using crypto::Prf;
using crypto::Tuple;

template <class Key, class... Items>
crypto::Scalar F_p(const Key& key, const char* label, const Items&... items) {
  return crypto::to_scalar(Prf(key).wide(Tuple(label, items...)));
}

inline scheme::Address address_of(const scheme::Keys& sk, const std::string& w, std::uint64_t c) {
  return leading<scheme::Address>(Prf(sk.K_T)(Tuple("addr", w, c)));
}

inline crypto::Point xtag_of(const scheme::Keys& sk, const scheme::Triple& triple) {
  return crypto::power_of_g(F_p(sk.K_X, "x", triple.w) * F_p(sk.K_Y, "y", triple.id_op()));
}

inline std::set<scheme::Position> hinds_of(const crypto::Point& xtag, scheme::Position m) {
  std::set<scheme::Position> hinds;
  for (std::size_t t = 0; t < 20; ++t) {
    const auto digest = crypto::sha256(Tuple("H", xtag, t / 4).bytes());
    const auto word = from_big_endian<std::uint64_t>(ByteView(digest).subspan(t % 4 * 8));
    hinds.insert(static_cast<scheme::Position>(word % m));
  }
  return hinds;
}

inline scheme::Cell cell_of(const scheme::MasterKey& key, std::uint8_t bit, scheme::Position l) {
  scheme::Cell cell{{bit}};
  std::ranges::copy(big_endian(l), cell.begin() + 12);
  crypto::Aes(key.expose()).encrypt({&cell, 1});
  return cell;
}

}  // namespace espcks::testing
