#include "scheme/blocks/shve.hpp"

#include <algorithm>

namespace espcks::scheme::shve {
namespace {

/// [E7] Writes bit‖l into an all-zero block. F(msk, bit‖l) is the encryption of that block.
void write_input(Cell& block, std::uint8_t bit, Position l) {
  block[0] = bit;
  std::ranges::copy(big_endian(l), block.end() - sizeof l);
}

}  // namespace

MasterKey setup(crypto::Random& random) { return MasterKey(random); }  // [SHVE.Setup]

// [SHVE.Enc]
std::vector<Cell> enc(const crypto::Aes& msk, const BloomFilter& x, Position begin, Position end) {
  std::vector<Cell> c(end - begin);
  for (Position l = begin; l < end; ++l) write_input(c[l - begin], x[l], l);
  msk.encrypt(c);
  return c;
}

// [SHVE.KeyGen]
Probe key_gen(const crypto::Aes& msk, std::span<const Constraint> v, const Cell& K_0) {
  Probe s{.d0 = K_0, .d1 = crypto::sym_enc(K_0, Cell{}), .S = std::vector<Position>(v.size())};
  std::vector<Cell> expected(v.size());
  for (std::size_t j = 0; j < v.size(); ++j) {
    s.S[j] = v[j].l;
    write_input(expected[j], v[j].bit, v[j].l);
  }
  msk.encrypt(expected);
  for (const Cell& cell : expected) s.d0 = masked(s.d0, cell);
  return s;
}

}  // namespace espcks::scheme::shve
