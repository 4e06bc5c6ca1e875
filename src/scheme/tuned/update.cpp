#include "scheme/tuned/update.hpp"

#include <algorithm>
#include <unordered_set>

#include "espcks/error.hpp"
#include "support/text.hpp"

namespace espcks::scheme {
namespace {

/// The body of the loop over L, for triples whose counters `cnt` are known.
void encrypt_triples(const Keys& sk, std::span<const Triple> L, std::span<const std::uint64_t> cnt,
                     Position m, std::span<Entry> entries, std::span<Hinds> hinds) {
  Prfs F(sk);  // [A2.3]
  std::vector<Scalar> z_inverse(L.size());
  for (std::size_t i = 0; i < L.size(); ++i) z_inverse[i] = F.z(L[i].w, cnt[i]);  // [A2.15]
  crypto::invert_all(z_inverse);

  for (std::size_t i = 0; i < L.size(); ++i) {  // [A2.4]
    const Keyword& w = L[i].w;                  // [A2.5]
    const Value id_op = L[i].id_op();
    const Scalar y = F.y(id_op);
    entries[i].addr = F.address(w, cnt[i]);             // [A2.11-12]
    entries[i].val = masked(id_op, F.pad(w, cnt[i]));   // [A2.13-14]
    entries[i].alpha = y * z_inverse[i];                // [A2.15-16]
    const Point xtag = crypto::power_of_g(F.x(w) * y);  // [A2.17]
    // Declassified: a Bloom filter is indexed by its elements. See proofs-notes/scope.md.
    hinds[i] = hash_positions(crypto::declassified(xtag), m);  // [A2.19]
  }  // [A2.22]
}

}  // namespace

Nonce draw_nonce(crypto::Random& random) { return random.draw<Nonce>(); }  // [A2.23] [E4]

void require_room(const Parameters& param, const OwnerState& st, std::size_t triples) {
  if (param.profile != Profile::repaired && st.triples + triples > param.capacity) {  // [E9]
    throw Error(concat("the filter's capacity is ", param.capacity,
                       " triples and this update needs ", st.triples + triples,
                       "; run `espcks rebuild --capacity N` for more"));
  }
}

void require_within_bound(const OwnerState& st, std::span<const Triple> L) {
  if (!st.B) return;
  std::unordered_set<std::string_view> new_keywords;
  for (const Triple& triple : L) {
    if (!st.Cnt.contains(triple.w)) new_keywords.insert(triple.w);
  }
  if (const std::size_t keywords = st.Cnt.size() + new_keywords.size(); keywords > *st.B) {
    throw Error(concat("with this update the index would have ", counted(keywords, "keyword"),
                       ", and its counters are padded for at most ", *st.B));
  }
}

std::vector<Entry> index_triples(const Keys& sk, const Parameters& param, OwnerState& st,
                                 std::span<const Triple> L, const Workers& workers) {
  require_room(param, st, L.size());
  require_within_bound(st, L);
  st.batch += 1;
  st.triples += L.size();
  if (param.profile == Profile::repaired) {
    st.BF = BloomFilter(filter_size(static_cast<std::uint32_t>(L.size())));  // [R1]
  }

  // Counting is the one step that depends on the order of L. The rest runs in chunks.
  std::vector<std::uint64_t> cnt(L.size());
  for (std::size_t i = 0; i < L.size(); ++i) {
    std::uint64_t& counter = st.Cnt[L[i].w];  // [A2.6-8] a new keyword starts at 0
    cnt[i] = ++counter;                       // [A2.9]
  }
  std::vector<Entry> entries(L.size());  // [A2.2]
  std::vector<Hinds> hinds(L.size());
  const auto encrypt = [&](std::size_t begin, std::size_t end) {
    const std::size_t size = end - begin;
    encrypt_triples(sk, L.subspan(begin, size), std::span(cnt).subspan(begin, size), st.BF.size(),
                    std::span(entries).subspan(begin, size), std::span(hinds).subspan(begin, size));
  };
  workers.for_chunks(L.size(), encrypt, "encrypting");
  for (const Hinds& of_triple : hinds) st.BF.set(of_triple);
  return entries;
}

Update update(const Keys& sk, const Parameters& param, OwnerState& st, std::span<const Triple> L,
              const Nonce& r, const Workers& workers) {
  std::vector<Entry> entries = index_triples(sk, param, st, L, workers);
  if (param.profile == Profile::repaired) std::ranges::sort(entries, {}, &Entry::addr);  // [R3]
  const Counters& Gamma = st.Cnt;                                             // [A2.1] [A2.10] [E1]
  std::vector<Ecnt> C = lfka::freq_setup(sk.K, Gamma, r, workers);            // [A2.24]
  if (st.B) lfka::pad(C, std::min<std::size_t>(st.triples, *st.B), sk.K, r);  // [R4]
  return {.r = r, .entries = std::move(entries), .C = std::move(C)};
}

}  // namespace espcks::scheme
