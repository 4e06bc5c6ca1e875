#include "scheme/blocks/keyless.hpp"

namespace espcks::scheme {

// [LFKA.FreqFind] C is sorted, so each token takes a binary search.
std::vector<Frequency> lfka::freq_find(std::span<const FToken> T, std::size_t size,
                                       const std::function<Ecnt(std::size_t)>& C_at) {
  std::vector<Frequency> Delta;  // [A3.5]
  for (const FToken& ftoken : T) {
    for (std::size_t low = 0, high = size; low < high;) {
      const std::size_t middle = low + (high - low) / 2;
      const Ecnt ecnt = C_at(middle);
      const auto order = leading<Prefix>(ecnt) <=> leading<Prefix>(ftoken);
      if (std::is_eq(order)) Delta.push_back({ftoken, ecnt});  // [E8] a miss adds nothing
      if (std::is_lteq(order)) low = middle + 1;
      if (std::is_gteq(order)) high = middle;
    }
  }
  return Delta;
}

Cell shve::recover_key(const Probe& s, std::span<const Cell> c) {
  Cell K_0 = s.d0;
  for (const Cell& cell : c) K_0 = masked(K_0, cell);
  return K_0;
}

// [SHVE.Query]
bool shve::query(const Probe& s, std::span<const Cell> c) {
  return crypto::sym_dec(recover_key(s, c), s.d1) == Cell{};
}

}  // namespace espcks::scheme
