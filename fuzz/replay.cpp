// Runs a fuzz target on each file of a corpus, as an ordinary test.
#include <iostream>

#include "fuzz/fuzz.hpp"
#include "scheme/base/files.hpp"

// An exception that escapes a target is a finding, and should crash.
// NOLINTNEXTLINE(bugprone-exception-escape)
int main(int argc, char** argv) {
  espcks::fuzz::require(argc == 2, "the only argument is a corpus folder");
  std::size_t inputs = 0;
  for (const auto& file : std::filesystem::directory_iterator(argv[1])) {
    std::cout << file.path().string() << '\n' << std::flush;
    const std::string input = espcks::read_file(file, 1U << 20U);
    LLVMFuzzerTestOneInput(espcks::bytes_of(input).data(), input.size());
    ++inputs;
  }
  espcks::fuzz::require(inputs > 0, "the corpus is not empty");
}
