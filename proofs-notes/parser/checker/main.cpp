// A symbolic executor for LLVM's IR, just large enough for the parser. It runs a harness on every
// input of some sizes. For each path it prints "accept" or "reject", and one input that takes it.
//
// Usage: checker BITCODE LEAST_SIZE MOST_SIZE LEAST_TYPE MOST_TYPE
// The last two bound the input's second byte, which is a frame's type.
#include <llvm/ADT/StringExtras.h>
#include <llvm/IRReader/IRReader.h>
#include <llvm/Support/SourceMgr.h>

#include <iostream>

#include "interpreter.hpp"

namespace checker {
namespace {

struct Range {
  std::uint64_t least = 0;
  std::uint64_t most = 0;
};

/// Returns whether the harness holds on each input of this size.
bool check_inputs(const llvm::Module& module, std::size_t size, Range types) {
  std::vector<Value> input;
  for (std::size_t i = 0; i < size; ++i) input.push_back(value_of(input_byte(static_cast<int>(i))));
  Paths paths;
  const auto is_in_range = [&] {
    const Value type = size < 2 ? number(types.least, 8) : input[1];
    return paths.choose(compare(llvm::CmpInst::ICMP_UGE, type, number(types.least, 8))) != 0 &&
           paths.choose(compare(llvm::CmpInst::ICMP_ULE, type, number(types.most, 8))) != 0;
  };
  if (size >= 2 && types.least == types.most) input[1] = number(types.least, 8);
  const auto report = [&](const std::string& result) {
    std::cout << result << ' ' << llvm::toHex(paths.sample(input), /*LowerCase=*/true) << '\n';
  };
  try {
    do {
      if (is_in_range()) report(Interpreter(module, paths, input).accepts() ? "accept" : "reject");
    } while (paths.advance());
    return true;
  } catch (const Violation& violation) {
    report(std::string("violation: ") + violation.what() + ", on");
  } catch (const NotModelled& unknown) {
    report(std::string("not modelled: ") + unknown.what() + ", on");
  }
  return false;
}

}  // namespace
}  // namespace checker

int main(int argc, char** argv) try {
  if (argc != 6) throw std::runtime_error("it takes five arguments; see main.cpp");
  llvm::LLVMContext context;
  llvm::SMDiagnostic error;
  const auto module = llvm::parseIRFile(argv[1], error, context);
  if (!module) throw std::runtime_error(error.getMessage().str());
  for (std::size_t size = std::stoul(argv[2]); size <= std::stoul(argv[3]); ++size) {
    if (!checker::check_inputs(*module, size, {std::stoul(argv[4]), std::stoul(argv[5])})) return 1;
  }
  return 0;
} catch (const std::exception& error) {
  std::cerr << "checker: " << error.what() << '\n';
  return 2;
}
