// The floor again, had the group come from Botan: its constant-time P-256, with encoded points.
#include <benchmark/benchmark.h>
#include <botan/ec_group.h>
#include <botan/system_rng.h>

#include "tests/bench/floor.hpp"

// Botan 3 keeps these calls, and marks them as superseded.
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

namespace espcks::bench {
namespace {

void multiply_in_p256(benchmark::State& state, Floor floor) {
  const Botan::EC_Group group("secp256r1");
  Botan::RandomNumberGenerator& random = Botan::system_rng();
  const Botan::BigInt scalar = group.random_scalar(random);
  std::vector<Botan::BigInt> room;
  while (state.KeepRunning()) {
    auto point = group.blinded_base_point_multiply(scalar, random, room);
    benchmark::DoNotOptimize(point.get_affine_x());
    if (floor == Floor::triple) continue;
    point = group.blinded_var_point_multiply(point, scalar, random, room);
    benchmark::DoNotOptimize(point.get_affine_x());
  }
}

BENCHMARK_CAPTURE(multiply_in_p256, triple, Floor::triple)->Name("p256/triple");
BENCHMARK_CAPTURE(multiply_in_p256, row, Floor::row)->Name("p256/row");

}  // namespace
}  // namespace espcks::bench
