#include "scheme/crypto/group.hpp"

#include <sodium.h>

#include <algorithm>

#include "espcks/error.hpp"
#include "scheme/crypto/secret.hpp"

namespace espcks::crypto {
namespace {

using Number = std::array<std::uint8_t, 32>;

// 2^252 + 27742317777372353535851937790883648493 and 2^255 - 19, little-endian.
constexpr Number kGroupOrder{0xed, 0xd3, 0xf5, 0x5c, 0x1a, 0x63, 0x12, 0x58, 0xd6, 0x9c, 0xf7,
                             0xa2, 0xde, 0xf9, 0xde, 0x14, 0,    0,    0,    0,    0,    0,
                             0,    0,    0,    0,    0,    0,    0,    0,    0,    0x10};
constexpr Number kFieldOrder{0xed, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff,
                             0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff,
                             0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x7f};

/// For public values only: it does not run in constant time.
bool is_positive_and_below(const Number& value, const Number& bound) {
  return value != Number{} &&
         std::lexicographical_compare(value.rbegin(), value.rend(), bound.rbegin(), bound.rend());
}

void require_success(int status, const char* failure) {
  // Declassified: with a non-zero scalar, the status depends on the public point alone.
  if (declassified(status) != 0) throw Error(failure);
}

void start_sodium() {
  static const int status = sodium_init();
  if (status < 0) throw Error("libsodium failed to start");
}

}  // namespace

Scalar to_scalar(std::span<const std::uint8_t, 64> bytes) {
  Scalar scalar{};
  crypto_core_ristretto255_scalar_reduce(scalar.data(), bytes.data());
  scalar[0] |= static_cast<std::uint8_t>(sodium_is_zero(scalar.data(), scalar.size()));
  return scalar;
}

Scalar operator*(const Scalar& a, const Scalar& b) {
  Scalar product{};
  crypto_core_ristretto255_scalar_mul(product.data(), a.data(), b.data());
  return product;
}

Scalar inverse(const Scalar& scalar) {
  Scalar result{};
  require_success(crypto_core_ristretto255_scalar_invert(result.data(), scalar.data()),
                  "a scalar is zero");
  return result;
}

void invert_all(std::span<Scalar> scalars) {
  std::vector<Scalar> product_before(scalars.size());
  Scalar product{{1}};
  for (std::size_t i = 0; i < scalars.size(); ++i) {
    product_before[i] = product;
    product = product * scalars[i];
  }
  Scalar rest = inverse(product);
  for (std::size_t i = scalars.size(); i-- > 0;) {
    const Scalar original = std::exchange(scalars[i], rest * product_before[i]);
    rest = rest * original;
  }
}

Point power_of_g(const Scalar& exponent) {
  start_sodium();
  Point point{};
  require_success(crypto_scalarmult_ristretto255_base(point.data(), exponent.data()),
                  "a scalar is zero");
  return point;
}

Point power(const Point& base, const Scalar& exponent) {
  start_sodium();
  Point point{};
  require_success(crypto_scalarmult_ristretto255(point.data(), exponent.data(), base.data()),
                  "a point is not an element of ristretto255");
  return point;
}

bool is_canonical(const Scalar& scalar) { return is_positive_and_below(scalar, kGroupOrder); }

// libsodium 1.0.18 ignores the top bit and accepts the identity, so it cannot be asked.
bool is_canonical(const Point& point) {
  return point[0] % 2 == 0 && is_positive_and_below(point, kFieldOrder);
}

void add_mod_2_256(std::span<std::uint8_t, 32> value, std::span<const std::uint8_t, 32> term) {
  sodium_add(value.data(), term.data(), value.size());
}

void subtract_mod_2_256(std::span<std::uint8_t, 32> value, std::span<const std::uint8_t, 32> term) {
  sodium_sub(value.data(), term.data(), value.size());
}

}  // namespace espcks::crypto
