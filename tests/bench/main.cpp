#include <iostream>

#include "tests/bench/timing.hpp"

int main(int argc, char** argv) try {
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
  espcks::bench::loaded_rigs.clear();  // while Botan's allocator still exists
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
