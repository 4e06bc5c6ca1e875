// Algorithms 1 to 3 of ESP-CKS, to be read beside the paper. Its 104 lines are here once each, in
// its order. The margin has each line's number, and hands its outputs to `espcks explain`.
//
// A note that cites E1 to E11 marks an erratum, and a branch on `repaired` marks the repair R1 or
// R3; spec/errata.md has both. R2 changes only which triples Algorithm 2 is given. R4 is an option,
// which is on if there is a bound B.
//
// The parties trust each other here. The code in tuned/ checks its input and is faster, and tests
// hold it to the same bytes.
#include "scheme/ref/algorithms.hpp"

#include "espcks/error.hpp"
#include "scheme/blocks/keyless.hpp"
#include "scheme/blocks/shve.hpp"

namespace espcks::scheme::ref {
namespace {

using crypto::Aes;
using crypto::inverse;
using crypto::Random;

constexpr std::size_t k = kHashes;

// [E7] A label stands for the paper's last 0 or 1, and each item of an input carries its length.
crypto::Digest F(const TSetKey& K, const char* label, const auto&... items) {
  return crypto::Prf(K)(crypto::Tuple(label, items...));
}

Scalar F_p(const auto& K, const char* label, const auto&... items) {
  return crypto::to_scalar(crypto::Prf(K).wide(crypto::Tuple(label, items...)));
}

Point g_to_the(const Scalar& exponent) { return crypto::power_of_g(exponent); }

Position H(std::size_t t, const Point& xtag, std::size_t m) {
  return hash_positions(xtag, static_cast<Position>(m)).at(t - 1);
}

List<Keyword> with_in_front(const Keyword& w_s, const Query& Q) {
  List<Keyword> w{{1, w_s}};
  for (const Keyword& w_i : Q) {
    if (w_i != w_s) w.emplace(w.size() + 1, w_i);
  }
  return w;
}

bool is_repaired(const Parameters& param) { return param.profile == Profile::repaired; }

// [R1] As printed, every version of the only filter is encrypted under msk. That is the flaw F1.
Aes key_of_filter(const Parameters& param, const MasterKey& msk, std::uint32_t f) {
  if (!is_repaired(param)) return Aes(msk.expose());
  return Aes(crypto::Prf(msk).derive<MasterKey>(crypto::Tuple("filter", f)).expose());
}

/// How many keywords there will be, once L has been indexed.
std::size_t keywords_after(const State& st, std::span<const Triple> L) {
  Counters Cnt = st.Cnt;
  for (const Triple& triple : L) Cnt.try_emplace(triple.w);
  return Cnt.size();
}

}  // namespace

// The formatter would move the margin into the code.
// clang-format off

// ---- Algorithm 1: Setup -------------------------------------------------------------------------

Owner setup(const Parameters& param, KeywordBound B, Server& server, Random& random,
            const Watch& ran) {
  Counters Cnt; std::map<Address, TSetValue> TSet;                   ran("[A1.1]");
  // [E9] The paper gives no size. [R1] There is no filter before the first batch.
  const Position m = is_repaired(param) ? 0 : filter_size(param.capacity);
  const BloomFilter BF(m);                                           ran("[A1.2]", m);
  /* The k hash functions are fixed: H, above. */                    ran("[A1.3]", k);
  const TSetKey K_T(random);                                         ran("[A1.4]", K_T);
  const KeywordKey K_X(random); const IdKey K_Y(random);
  const BlindingKey K_Z(random);                                     ran("[A1.5]", K_X, K_Y, K_Z);
  const FrequencyKey K = lfka::key_gen(random);                      ran("[A1.6]", K);
  const MasterKey msk = shve::setup(random);                         ran("[A1.7]", msk);
  const auto xtagBF =
      shve::enc(key_of_filter(param, msk, 0), BF, 0, m);             ran("[A1.8]", xtagBF);
  // [E9] The paper's st omits BF.
  Owner owner{param, {msk, K, K_T, K_X, K_Y, K_Z}, {Cnt, BF}, B};    ran("[A1.9]");
  const Server EDB{TSet, {{0, xtagBF}}};                             ran("[A1.10]");
  server = EDB;                                                      ran("[A1.11]");
  return owner;
}

// ---- Algorithm 2: Update ------------------------------------------------------------------------

namespace {

UpdateMessage owner_updates(const Parameters& param, KeywordBound B, const Keys& sk, State& st,
                            std::span<const Triple> L, Random& random, const Watch& ran) {
  if (B && keywords_after(st, L) > *B) throw Error("the update is past the bound B");  // [R4]
  std::uint32_t f = 0;
  if (is_repaired(param)) {  // [R1] Each batch has a filter of its own.
    f = st.batch + 1;
    st.BF = BloomFilter(filter_size(static_cast<std::uint32_t>(L.size())));
  } else if (st.triples + L.size() > param.capacity) {  // [E9]
    throw Error("the update is past the filter's capacity");
  }
  st.triples += L.size();
  st.batch += 1;

  // [E1] As printed, Γ starts empty, and C loses every keyword that is not in this batch.
  Counters Gamma = st.Cnt;                                           ran("[A2.1]");
  std::vector<Ecnt> C; std::vector<Entry> entries(L.size());         ran("[A2.2]");
  const auto& [msk, K, K_T, K_X, K_Y, K_Z] = sk;
  Counters& Cnt = st.Cnt; BloomFilter& BF = st.BF;                   ran("[A2.3]");
  for (std::size_t i = 1; i <= L.size(); ++i) {                      ran("[A2.4]", i);
    const auto& [op, id, w] = L[i - 1];
    const Value id_op = L[i - 1].id_op();                            ran("[A2.5]", op, id, w);
    if (!Cnt.contains(w)) {                                          ran("[A2.6]");
      Cnt[w] = 0;                                                    ran("[A2.7]");
    }                                                                ran("[A2.8]");
    Cnt[w] = Cnt[w] + 1;                                             ran("[A2.9]", Cnt[w]);
    Gamma[w] = Cnt[w];                                               ran("[A2.10]");
    const auto addr = leading<Address>(F(K_T, "addr", w, Cnt[w]));   ran("[A2.11]", addr);
    entries[i - 1].addr = addr;                                      ran("[A2.12]");
    // [E6] The pad is as long as id‖op.
    const Value val = masked(id_op, F(K_T, "pad", w, Cnt[w]));       ran("[A2.13]", val);
    entries[i - 1].val = val;                                        ran("[A2.14]");
    const Scalar alpha =
        F_p(K_Y, "y", id_op) * inverse(F_p(K_Z, "z", w, Cnt[w]));    ran("[A2.15]", alpha);
    entries[i - 1].alpha = alpha;                                    ran("[A2.16]");
    const Point xtag =
        g_to_the(F_p(K_X, "x", w) * F_p(K_Y, "y", id_op));           ran("[A2.17]", xtag);
    // [E10] The paper uses i for this loop too.
    for (std::size_t t = 1; t <= k; ++t) {                           ran("[A2.18]", t);
      const Position hind = H(t, xtag, BF.size());                   ran("[A2.19]", hind);
      BF.set(hind);                                                  ran("[A2.20]");
    }                                                                ran("[A2.21]");
  }                                                                  ran("[A2.22]");
  const auto r = random.draw<Nonce>();                               ran("[A2.23]", r);
  C = lfka::freq_setup(K, Gamma, r);
  // [R4] As printed, the length of C shows whether the batch has a new keyword.
  if (B) {
    lfka::pad(C, std::min<std::size_t>(st.triples, *B), K, r);
  }                                                                  ran("[A2.24]", C);
  const auto xtagBF =
      shve::enc(key_of_filter(param, msk, f), BF, 0, BF.size());     ran("[A2.25]", xtagBF);
  if (is_repaired(param)) {  // [R3] Their order then shows nothing.
    std::ranges::sort(entries, {}, &Entry::addr);
  }
  // [E4] r is sent too. As printed, a user must get it from the owner.
  UpdateMessage sent{C, entries, xtagBF, r, f};                      ran("[A2.26]");
  return sent;
}

void server_updates(Server& EDB, const UpdateMessage& sent, const Watch& ran) {
  auto& TSet = EDB.TSet;                                             ran("[A2.27]");
  for (std::size_t i = 1; i <= sent.entries.size(); ++i) {           ran("[A2.28]", i);
    const auto& [addr, val, alpha] = sent.entries[i - 1];
    TSet[addr] = {val, alpha, sent.f};                               ran("[A2.29]");
  }                                                                  ran("[A2.30]");
  // [E3] As printed, the server never stores C.
  EDB.xtagBF[sent.f] = sent.xtagBF; EDB.C = sent.C; EDB.r = sent.r;  ran("[A2.31]");
}

// ---- Algorithm 3: Search ------------------------------------------------------------------------

struct User {
  const Parameters& param;
  const Keys& sk;
  const Query& Q;
  Nonce r;
  List<Keyword> w;  // from round 2 on: w[1] is the s-term, and the others are the x-terms
};

void user_round_1(const User& user, SearchMessages& sent, const Watch& ran) {
  std::vector<FToken> T;                                             ran("[A3.1]");
  const FrequencyKey& K = user.sk.K;                                 ran("[A3.2]");
  T = lfka::token_gen(user.Q, K, user.r);                            ran("[A3.3]", T);
  sent.T = T;                                                        ran("[A3.4]");
}

void server_round_1(const Server& EDB, SearchMessages& sent, const Watch& ran) {
  const auto C = [&](std::size_t index) { return EDB.C.at(index); };
  std::vector<Frequency> Delta;                                      ran("[A3.5]");
  // [E8] A keyword that was never added is not in C. It then has the count 0.
  Delta = lfka::freq_find(sent.T, EDB.C.size(), C);                  ran("[A3.6]", Delta);
  sent.Delta = Delta;                                                ran("[A3.7]");
}

void user_round_2(User& user, SearchMessages& sent, Random& random, const Watch& ran) {
  const auto& [msk, K, K_T, K_X, K_Y, K_Z] = user.sk;
  const Query& Q = user.Q;
  const std::size_t n = Q.size();
  List<Keyword>& w = user.w;

  const auto [w_s, cnt] = lfka::compare(Q, sent.Delta, K, user.r);   ran("[A3.8]", w_s, cnt);
  w = with_in_front(w_s, Q);                                         ran("[A3.9]", w[1]);
  List<Address> saddrList; List<std::vector<Point>> xtokenList;      ran("[A3.10]");
  for (std::size_t j = 1; j <= cnt; ++j) {                           ran("[A3.11]", j);
    // [E5] The paper has F_p here, and F in A2.11.
    const auto saddr = leading<Address>(F(K_T, "addr", w[1], j));    ran("[A3.12]", saddr);
    saddrList[j] = saddr;                                            ran("[A3.13]");
    for (std::size_t i = 2; i <= n; ++i) {                           ran("[A3.14]", i, w[i]);
      const Point xtoken =
          g_to_the(F_p(K_Z, "z", w[1], j) * F_p(K_X, "x", w[i]));    ran("[A3.15]", xtoken);
      xtokenList[j].push_back(xtoken);                               ran("[A3.16]");
    }                                                                ran("[A3.17]");
    random.shuffle(xtokenList[j]);                                   ran("[A3.18]", xtokenList[j]);
  }                                                                  ran("[A3.19]");
  sent.saddrList = saddrList; sent.xtokenList = xtokenList;          ran("[A3.20]");
}

/// Returns each row's sval, which the server keeps for round 3.
List<Value> server_round_2(const Server& EDB, SearchMessages& sent, const Watch& ran) {
  const std::size_t n = sent.T.size();
  List<Value> sval;

  const auto& TSet = EDB.TSet; const auto& xtagBF = EDB.xtagBF;      ran("[A3.21]");
  List<std::set<Position>> vBFind;                                   ran("[A3.22]");
  for (std::size_t j = 1; j <= sent.saddrList.size(); ++j) {         ran("[A3.23]", j);
    // [R1] f is the filter of the batch that wrote this row. As printed, there is one filter.
    const auto& [val, alpha, f] = TSet.at(sent.saddrList[j]);
    sval[j] = val; sent.f[j] = f;                                    ran("[A3.24]", val, alpha, f);
    for (std::size_t i = 2; i <= n; ++i) {                           ran("[A3.25]", i);
      const Point xtoken = sent.xtokenList[j][i - 2];                ran("[A3.26]", xtoken);
      const Point xtag = crypto::power(xtoken, alpha);               ran("[A3.27]", xtag);
      for (std::size_t t = 1; t <= k; ++t) {                         ran("[A3.28]", t);
        const Position hind = H(t, xtag, xtagBF.at(f).size());       ran("[A3.29]", hind);
        // [E10] The paper writes a union here, so the positions are a set.
        vBFind[j].insert(hind);                                      ran("[A3.30]");
      }                                                              ran("[A3.31]");
    }                                                                ran("[A3.32]");
  }                                                                  ran("[A3.33]");
  sent.vBFind = vBFind;                                              ran("[A3.34]");
  return sval;
}

void user_round_3(const User& user, SearchMessages& sent, Random& random, const Watch& ran) {
  // Each vBF[j] lists only its places that are not wildcards.
  List<std::vector<shve::Constraint>> vBF;                           ran("[A3.35]");
  List<Probe> sBFList;                                               ran("[A3.36]");
  for (std::size_t j = 1; j <= sent.saddrList.size(); ++j) {         ran("[A3.37]", j);
    for (const Position hind : sent.vBFind[j]) {                     ran("[A3.38]", hind);
      vBF[j].push_back({.l = hind, .bit = 1});                       ran("[A3.39]");
    }                                                                ran("[A3.40]");
    const Aes msk = key_of_filter(user.param, user.sk.msk, sent.f[j]);
    const Cell K_0 = random.draw<Cell>();
    const auto [d0, d1, S] = shve::key_gen(msk, vBF[j], K_0);        ran("[A3.41]", d0, d1, S, K_0);
    sBFList[j] = {d0, d1, S};                                        ran("[A3.42]");
  }                                                                  ran("[A3.43]");
  sent.sBFList = sBFList;                                            ran("[A3.44]");
}

void server_round_3(const Server& EDB, List<Value> sval, SearchMessages& sent, const Watch& ran) {
  List<std::pair<std::size_t, Value>> sRList;                        ran("[A3.45]");
  for (std::size_t j = 1; j <= sent.sBFList.size(); ++j) {           ran("[A3.46]", j);
    std::vector<Cell> c;
    for (const Position l : sent.sBFList[j].S) c.push_back(EDB.xtagBF.at(sent.f[j]).at(l));
    const Cell K_0_prime = shve::recover_key(sent.sBFList[j], c);
    const bool res = shve::query(sent.sBFList[j], c);                ran("[A3.47]", res, K_0_prime);
    if (res) {                                                       ran("[A3.48]");
      sRList.emplace(sRList.size() + 1, std::pair(j, sval[j]));      ran("[A3.49]");
    }                                                                ran("[A3.50]");
  }                                                                  ran("[A3.51]");
  sent.sRList = sRList;                                              ran("[A3.52]");
}

std::set<Id> user_finishes(const User& user, const SearchMessages& sent, const Watch& ran) {
  const Keyword& w_1 = user.w.at(1);

  std::set<Id> IdRList;                                              ran("[A3.53]");
  for (std::size_t i = 1; i <= sent.sRList.size(); ++i) {            ran("[A3.54]", i);
    const auto& [j, sval] = sent.sRList.at(i);                       ran("[A3.55]", j, sval);
    const Value id_op = masked(sval, F(user.sk.K_T, "pad", w_1, j));
    const auto id = leading<Id>(id_op); const Op op{id_op.back()};   ran("[A3.56]", id, op);
    if (op == Op::add) {                                             ran("[A3.57]");
      IdRList.insert(id);                                            ran("[A3.58]");
    } else if (op == Op::del) {                                      ran("[A3.59]");
      IdRList.erase(id);                                             ran("[A3.60]");
    }                                                                ran("[A3.61]");
  }                                                                  ran("[A3.62]", IdRList);
  return IdRList;
}

}  // namespace

// clang-format on

// ---- The parties take turns. No function of the server is given a key. --------------------------

UpdateMessage update(Owner& owner, Server& server, std::span<const Triple> L, Random& random,
                     const Watch& ran) {
  UpdateMessage sent = owner_updates(owner.param, owner.B, owner.sk, owner.st, L, random, ran);
  server_updates(server, sent, ran);
  return sent;
}

std::pair<std::set<Id>, SearchMessages> search(const Parameters& param, const Keys& sk,
                                               const Query& Q, const Server& server, Random& random,
                                               const Watch& ran) {
  User user{param, sk, Q, server.r};  // [E4] The user gets r from the server.
  SearchMessages sent;
  user_round_1(user, sent, ran);
  server_round_1(server, sent, ran);
  user_round_2(user, sent, random, ran);
  const List<Value> sval = server_round_2(server, sent, ran);
  user_round_3(user, sent, random, ran);
  server_round_3(server, sval, sent, ran);
  return {user_finishes(user, sent, ran), sent};
}

}  // namespace espcks::scheme::ref
