// Runs a fuzz target on saved inputs, as an ordinary test. It is not a fuzzer.
#include <iostream>

#include "fuzz/fuzz.hpp"
#include "support/files.hpp"

// An exception that escapes a target is a finding, and should crash.
// NOLINTNEXTLINE(bugprone-exception-escape)
int main(int argc, char** argv) {
  namespace fs = std::filesystem;
  std::vector<fs::path> inputs;
  bool are_paths = true;
  for (const fs::path path : std::span(argv + 1, argv + argc)) {
    are_paths = are_paths && fs::exists(path);
    if (!fs::is_directory(path)) inputs.push_back(path);
    if (fs::is_directory(path)) inputs.insert(inputs.end(), fs::directory_iterator(path), {});
  }
  if (!are_paths || inputs.empty()) {
    std::cerr << "usage: " << argv[0] << " FILE_OR_FOLDER...\n"
              << "This replays saved inputs, and takes none of libFuzzer's flags. To fuzz, run "
                 "ci/fuzz, which builds build/fuzz/fuzz_*.\n";
    return 2;
  }
  for (const fs::path& file : inputs) {
    std::cout << file.string() << '\n' << std::flush;
    const std::string input = espcks::read_file(file, 1U << 20U);
    LLVMFuzzerTestOneInput(espcks::bytes_of(input).data(), input.size());
  }
}
