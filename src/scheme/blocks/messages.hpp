#pragma once

#include <string>
#include <tuple>

#include "scheme/crypto/cipher.hpp"
#include "scheme/crypto/group.hpp"

/// The values that the server sees. `fields` lists each one's parts in wire order.
namespace espcks::scheme {

using crypto::Point;
using crypto::Scalar;

using VaultId = Fixed<16, struct VaultIdRole>;
using Id = Fixed<16, struct IdRole>;
using Nonce = Fixed<16, struct NonceRole>;  // the paper's r
using Address = Fixed<32, struct AddressRole>;
using Value = Fixed<17, struct ValueRole>;  // id‖op, padded or not
using FToken = Fixed<64, struct FTokenRole>;
using Ecnt = Fixed<64, struct EcntRole>;
using Prefix = Fixed<32, struct PrefixRole>;  // the half that an FToken shares with its Ecnt
using Cell = crypto::Block;                   // [E11] 128 bits, as K_0 has too
using Position = std::uint32_t;

enum class Profile : std::uint8_t { paper, repaired, odxt, last = odxt };

/// The paper's `param`. The hash functions are fixed, so only sizes remain.
struct Parameters {
  VaultId vault{};
  Profile profile = Profile::repaired;
  std::uint32_t capacity = 0;  // [E9] in triples; 0 under `repaired`, which has no limit

  static auto fields(auto& m) { return std::tie(m.vault, m.profile, m.capacity); }
  bool operator==(const Parameters&) const = default;
};

/// One item each of addrList, valList and αList.
struct Entry {
  Address addr{};
  Value val{};
  Scalar alpha{};

  static auto fields(auto& m) { return std::tie(m.addr, m.val, m.alpha); }
};

/// Round 1, to the server: T.
struct Tokens {
  Nonce r{};
  std::vector<FToken> T;

  static auto fields(auto& m) { return std::tie(m.r, m.T); }
};

struct Frequency {
  FToken ftoken{};
  Ecnt ecnt{};

  static auto fields(auto& m) { return std::tie(m.ftoken, m.ecnt); }
};

/// Round 1, back: Δ.
struct Frequencies {
  std::vector<Frequency> Delta;

  static auto fields(auto& m) { return std::tie(m.Delta); }
};

struct Row {
  Address saddr{};
  std::vector<Point> xtokens;

  static auto fields(auto& m) { return std::tie(m.saddr, m.xtokens); }
};

/// Round 2, to the server: saddrList and xtokenList, side by side.
struct Rows {
  std::vector<Row> rows;

  static auto fields(auto& m) { return std::tie(m.rows); }
};

struct RowPositions {
  std::uint32_t filter = 0;  // [R1] the filter that this row is tested against
  std::vector<Position> hinds;

  static auto fields(auto& m) { return std::tie(m.filter, m.hinds); }
};

/// Round 2, back: vBFind.
struct Positions {
  std::vector<RowPositions> vBFind;

  static auto fields(auto& m) { return std::tie(m.vBFind); }
};

/// What SHVE.KeyGen returns. It opens one predicate, and is public.
struct Probe {
  Cell d0{};
  Cell d1{};
  std::vector<Position> S;

  static auto fields(auto& m) { return std::tie(m.d0, m.d1, m.S); }
};

/// Round 3, to the server: sBFList.
struct Probes {
  std::vector<Probe> sBFList;

  static auto fields(auto& m) { return std::tie(m.sBFList); }
};

struct Match {
  std::uint32_t row = 0;  // an index into the Rows that this answers
  Value sval{};

  static auto fields(auto& m) { return std::tie(m.row, m.sval); }
};

/// Round 3, back: sRList.
struct Matches {
  std::vector<Match> sRList;

  static auto fields(auto& m) { return std::tie(m.sRList); }
};

}  // namespace espcks::scheme
