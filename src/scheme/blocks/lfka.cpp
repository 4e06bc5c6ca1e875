#include "scheme/blocks/lfka.hpp"

#include <algorithm>

#include "espcks/error.hpp"

namespace espcks::scheme::lfka {
namespace {

using Number = std::array<std::uint8_t, 32>;

FToken F_1(crypto::Prf& K, const Nonce& r, const Keyword& w) {
  return leading<FToken>(K.wide(crypto::Tuple("f1", r, w)));  // [E7]
}

crypto::Digest F_2(crypto::Prf& K, const Keyword& w, const Nonce& r) {
  return K(crypto::Tuple("f2", w, r));  // [E7]
}

Number to_number(std::uint64_t cnt) {
  Number number{};
  std::ranges::reverse_copy(big_endian(cnt), number.begin());
  return number;
}

Ecnt encrypt(crypto::Prf& K, const Nonce& r, const Keyword& w, std::uint64_t cnt) {
  auto ecnt = leading<Ecnt>(F_1(K, r, w));
  const auto low = std::span(ecnt).last<32>();  // [E2] no carry reaches the prefix
  crypto::add_mod_2_256(low, F_2(K, w, r));
  crypto::add_mod_2_256(low, to_number(cnt));
  return crypto::declassified(ecnt);  // Declassified: C is sent to the server.
}

std::uint64_t decrypt(crypto::Prf& K, const Nonce& r, const Keyword& w, const Frequency& found) {
  auto number = leading<Number>(std::span(found.ecnt).last<32>());
  crypto::subtract_mod_2_256(number, std::span(found.ftoken).last<32>());
  crypto::subtract_mod_2_256(number, F_2(K, w, r));
  number = crypto::declassified(number);  // Declassified: a count is the user's data, not a key.
  std::uint64_t cnt = 0;
  for (std::size_t i = 0; i < sizeof cnt; ++i) cnt |= std::uint64_t{number[i]} << (8 * i);
  if (number != to_number(cnt)) throw Error("the server sent a counter that does not decrypt");
  return cnt;
}

FToken token(crypto::Prf& K, const Nonce& r, const Keyword& w) {
  return crypto::declassified(F_1(K, r, w));  // Declassified: T is sent to the server.
}

}  // namespace

FrequencyKey key_gen(crypto::Random& random) { return FrequencyKey(random); }  // [LFKA.KeyGen]

// [LFKA.FreqSetup]
std::vector<Ecnt> freq_setup(const FrequencyKey& K, const Counters& Gamma, const Nonce& r,
                             const Workers& workers) {
  std::vector<const Counters::value_type*> pairs;
  pairs.reserve(Gamma.size());
  for (const auto& pair : Gamma) pairs.push_back(&pair);
  std::vector<Ecnt> C(pairs.size());
  workers.for_chunks(C.size(), [&](std::size_t begin, std::size_t end) {
    crypto::Prf prf(K);
    for (auto i = begin; i < end; ++i) C[i] = encrypt(prf, r, pairs[i]->first, pairs[i]->second);
  });
  std::sort(C.begin(), C.end());  // [E8]
  return C;
}

// A dummy follows from K and r. So it changes with each update, as a counter does, and it stays the
// same when an interrupted batch is sent again.
void pad(std::vector<Ecnt>& C, std::size_t length, const FrequencyKey& K, const Nonce& r) {
  crypto::Prf prf(K);
  for (std::uint64_t i = C.size(); i < length; ++i) {
    const auto dummy = leading<Ecnt>(prf.wide(crypto::Tuple("dummy", r, i)));
    C.push_back(crypto::declassified(dummy));  // Declassified: C is sent to the server.
  }
  std::sort(C.begin(), C.end());
}

// [LFKA.TokenGen]
std::vector<FToken> token_gen(const Query& Q, const FrequencyKey& K, const Nonce& r) {
  crypto::Prf prf(K);
  std::vector<FToken> T;  // [A3.1]
  for (const Keyword& w : Q) T.push_back(token(prf, r, w));
  std::sort(T.begin(), T.end());  // [E8]
  return T;
}

// [LFKA.Compare]
STerm compare(const Query& Q, std::span<const Frequency> Delta, const FrequencyKey& K,
              const Nonce& r) {
  crypto::Prf prf(K);
  std::vector<STerm> terms;
  for (const Keyword& w : Q) {
    const auto found = std::ranges::find(Delta, token(prf, r, w), &Frequency::ftoken);
    terms.push_back({w, found == Delta.end() ? 0 : decrypt(prf, r, w, *found)});  // [E8]
  }
  return *std::ranges::min_element(terms, {}, &STerm::cnt);
}

}  // namespace espcks::scheme::lfka
