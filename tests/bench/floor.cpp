// The group arithmetic that the paper requires, straight from libsodium.
#include <benchmark/benchmark.h>
#include <sodium.h>

#include <array>
#include <cstdint>

namespace {

void multiply(benchmark::State& state, bool also_variable_base) {
  std::array<std::uint8_t, 32> scalar{};
  std::array<std::uint8_t, 32> point{};
  std::array<std::uint8_t, 32> product{};
  int failures = sodium_init() < 0 ? 1 : 0;
  crypto_core_ristretto255_scalar_random(scalar.data());
  while (state.KeepRunning()) {
    ++scalar[1];
    failures |= crypto_scalarmult_ristretto255_base(point.data(), scalar.data());
    if (!also_variable_base) continue;
    failures |= crypto_scalarmult_ristretto255(product.data(), scalar.data(), point.data());
  }
  if (failures != 0) state.SkipWithError("libsodium failed");
}

BENCHMARK_CAPTURE(multiply, triple, false)->Name("floor/triple");
BENCHMARK_CAPTURE(multiply, row, true)->Name("floor/row");
// What two threads gain here, on work that shares nothing.
BENCHMARK_CAPTURE(multiply, threads, false)
    ->Name("floor/wall")
    ->UseRealTime()
    ->Threads(1)
    ->Threads(2);

}  // namespace
