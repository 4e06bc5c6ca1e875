#include "scheme/blocks/bloom.hpp"

#include <algorithm>

#include "scheme/crypto/hash.hpp"

namespace espcks::scheme {

Position filter_size(std::uint32_t triples) {
  const std::uint64_t N = std::max(triples, 64U);
  return static_cast<Position>((144 * kHashes * N + 99) / 100);
}

std::uint32_t filter_of(const Parameters& param, std::uint32_t batch) {
  return param.profile == Profile::repaired ? batch : 0;  // [R1]
}

// [A1.3] Each digest gives four of the k functions.
Hinds hash_positions(const Point& xtag, Position m) {
  Hinds hinds{};
  for (std::size_t block = 0; block < kHashes / 4; ++block) {
    const auto digest = crypto::sha256(crypto::Tuple("H", xtag, block).bytes());
    for (std::size_t i = 0; i < 4; ++i) {
      const auto word = from_big_endian<std::uint64_t>(ByteView(digest).subspan(8 * i));
      hinds[4 * block + i] = static_cast<Position>(word % m);
    }
  }
  return hinds;
}

void BloomFilter::set(const Hinds& hinds) {
  for (const Position hind : hinds) set(hind);  // [A2.18] [A2.21] [E10]
}

bool BloomFilter::contains(const Point& xtag) const {
  return std::ranges::all_of(hash_positions(xtag, m_), [&](Position l) { return (*this)[l] == 1; });
}

}  // namespace espcks::scheme
