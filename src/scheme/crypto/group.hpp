#pragma once

#include "support/bytes.hpp"

/// ristretto255, written multiplicatively as in the paper.
namespace espcks::crypto {

/// A non-zero integer below the group's order, little-endian.
using Scalar = Fixed<32, struct ScalarRole>;
/// The encoding of an element other than the identity.
using Point = Fixed<32, struct PointRole>;

/// Reduces 512 little-endian bits. Zero becomes one, so every result has an inverse.
Scalar to_scalar(std::span<const std::uint8_t, 64> bytes);
Scalar operator*(const Scalar& a, const Scalar& b);
Scalar inverse(const Scalar& scalar);
/// Inverts every scalar, for one inversion and three multiplications each.
void invert_all(std::span<Scalar> scalars);

/// g^exponent.
Point power_of_g(const Scalar& exponent);
/// base^exponent. Throws if `base` encodes no element.
Point power(const Point& base, const Scalar& exponent);

bool is_canonical(const Scalar& scalar);
/// True if no other string could encode the same element, and it is not the identity. Whether it
/// encodes an element at all takes a square root, so `power`, which needs that root, decides it.
bool is_canonical(const Point& point);

/// Sum and difference of little-endian integers modulo 2^256, in place and in constant time.
void add_mod_2_256(std::span<std::uint8_t, 32> value, std::span<const std::uint8_t, 32> term);
void subtract_mod_2_256(std::span<std::uint8_t, 32> value, std::span<const std::uint8_t, 32> term);

}  // namespace espcks::crypto
