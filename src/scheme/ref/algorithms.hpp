#pragma once

#include <map>

#include "scheme/blocks/bloom.hpp"
#include "scheme/blocks/lfka.hpp"
#include "scheme/blocks/triple.hpp"
#include "scheme/ref/watch.hpp"

/// What the parties of algorithms.cpp keep, and what they send.
namespace espcks::scheme::ref {

/// A list whose places count from 1, as the paper's do.
template <class Item>
using List = std::map<std::size_t, Item>;

/// The paper's st.
struct State {
  Counters Cnt;
  BloomFilter BF;             // [E9]
  std::uint64_t triples = 0;  // in all the updates so far
  std::uint32_t batch = 0;    // their number
};

struct Owner {
  Parameters param;
  Keys sk;
  State st;
  KeywordBound B;  // [R4]
};

struct TSetValue {
  Value val{};
  Scalar alpha{};
  std::uint32_t f = 0;  // [R1] the filter that has this entry's cross-tag
};

/// The paper's EDB, and what the errata add to it.
struct Server {
  std::map<Address, TSetValue> TSet;
  std::map<std::uint32_t, std::vector<Cell>> xtagBF;  // [R1] by filter; `paper` has only number 0
  std::vector<Ecnt> C;                                // [E3]
  Nonce r{};                                          // [E4]
};

struct UpdateMessage {
  std::vector<Ecnt> C;
  std::vector<Entry> entries;  // addrList, valList and αList, side by side
  std::vector<Cell> xtagBF;
  Nonce r{};
  std::uint32_t f = 0;
};

struct SearchMessages {
  std::vector<FToken> T;
  std::vector<Frequency> Delta;
  List<Address> saddrList;
  List<std::vector<Point>> xtokenList;
  List<std::set<Position>> vBFind;
  List<std::uint32_t> f;  // [R1] each row's filter
  List<Probe> sBFList;
  List<std::pair<std::size_t, Value>> sRList;
};

/// Algorithm 1. It gives `server` its first EDB.
Owner setup(const Parameters& param, KeywordBound B, Server& server, crypto::Random& random,
            const Watch& ran);

/// Algorithm 2. Returns what was sent.
UpdateMessage update(Owner& owner, Server& server, std::span<const Triple> L,
                     crypto::Random& random, const Watch& ran);

/// Algorithm 3, for a `Q` that is not empty. Returns IdRList, and what was sent.
std::pair<std::set<Id>, SearchMessages> search(const Parameters& param, const Keys& sk,
                                               const Query& Q, const Server& server,
                                               crypto::Random& random, const Watch& ran);

}  // namespace espcks::scheme::ref
