#pragma once

#include <optional>

#include "scheme/blocks/keys.hpp"

/// The PRF calls that Update and Search share.
namespace espcks::scheme {

/// F and F_p under the four keys of the TSet and the cross-tags. Each thread needs its own.
class Prfs {
 public:
  explicit Prfs(const Keys& sk) : T_(sk.K_T), X_(sk.K_X), Y_(sk.K_Y), Z_(sk.K_Z) {}

  /// F(K_T, w‖cnt‖0)
  Address address(const Keyword& w, std::uint64_t cnt) {
    // Declassified: the address is sent to the server.
    return crypto::declassified(leading<Address>(T_(crypto::Tuple("addr", w, cnt))));
  }
  /// F(K_T, w‖cnt‖1), cut to the length of id‖op [E6]
  Value pad(const Keyword& w, std::uint64_t cnt) {
    return leading<Value>(T_(crypto::Tuple("pad", w, cnt)));
  }
  /// F_p(K_X, w)
  Scalar x(const Keyword& w) { return crypto::to_scalar(X_.wide(crypto::Tuple("x", w))); }
  /// F_p(K_Y, id‖op)
  Scalar y(const Value& id_op) {
    // A document's triples come in a row, and all have this value.
    if (std::exchange(last_id_op_, id_op) != id_op)
      last_y_ = crypto::to_scalar(Y_.wide(crypto::Tuple("y", id_op)));
    return last_y_;
  }
  /// F_p(K_Z, w‖cnt)
  Scalar z(const Keyword& w, std::uint64_t cnt) {
    return crypto::to_scalar(Z_.wide(crypto::Tuple("z", w, cnt)));
  }

 private:
  crypto::Prf T_, X_, Y_, Z_;
  std::optional<Value> last_id_op_;
  Scalar last_y_{};
};

/// [R1] The SHVE key of one filter. The paper uses msk for every version of its only filter.
inline MasterKey filter_key(const Keys& sk, const Parameters& param, std::uint32_t filter) {
  if (param.profile != Profile::repaired) return sk.msk;
  return crypto::Prf(sk.msk).derive<MasterKey>(crypto::Tuple("filter", filter));
}

}  // namespace espcks::scheme
