#include "tests/bench/floor.hpp"

#include <benchmark/benchmark.h>
#include <sodium.h>

#include <array>
#include <ctime>

#include "espcks/error.hpp"

namespace espcks::bench {

double floor_seconds(Floor floor, int count) {
  std::array<std::uint8_t, 32> scalar{};
  std::array<std::uint8_t, 32> point{};
  std::array<std::uint8_t, 32> product{};
  int failures = sodium_init() < 0 ? 1 : 0;
  crypto_core_ristretto255_scalar_random(scalar.data());
  const std::clock_t start = std::clock();
  for (int i = 0; i < count; ++i) {
    ++scalar[1];
    failures |= crypto_scalarmult_ristretto255_base(point.data(), scalar.data());
    if (floor == Floor::triple) continue;
    failures |= crypto_scalarmult_ristretto255(product.data(), scalar.data(), point.data());
  }
  if (failures != 0) throw Error("libsodium failed");
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC / count;
}

namespace {

void multiply(benchmark::State& state, Floor floor) {
  constexpr int kCount = 1000;
  while (state.KeepRunningBatch(kCount)) floor_seconds(floor, kCount);
}

BENCHMARK_CAPTURE(multiply, triple, Floor::triple)->Name("floor/triple");
BENCHMARK_CAPTURE(multiply, row, Floor::row)->Name("floor/row");
// What two threads gain here, on work that shares nothing.
BENCHMARK_CAPTURE(multiply, threads, Floor::triple)
    ->Name("floor/wall")
    ->UseRealTime()
    ->Threads(1)
    ->Threads(2);

}  // namespace
}  // namespace espcks::bench
