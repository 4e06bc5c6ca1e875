// The meaning of the functions that have no body in the program: those of ../harness.hpp, of the
// C++ runtime, and LLVM's own.
#include <llvm/Demangle/Demangle.h>
#include <llvm/IR/Intrinsics.h>

#include "interpreter.hpp"

namespace checker {

Value Interpreter::call_library(const llvm::Function& function, const Values& arguments) {
  const llvm::StringRef name = function.getName();
  const auto argument = [&](std::size_t number) { return paths_.choose(arguments.at(number)); };
  if (name == "input_size") return number(input_.size());
  if (name == "read_input") {
    for (std::size_t i = 0; i < input_.size(); ++i) memory_.store(argument(0) + i, input_[i]);
  } else if (name == "require") {
    paths_.require(arguments.at(0), text_at(argument(1)));
  } else if (name == "limit_allocation") {
    allocation_left_ = argument(0);
  } else if (name == "allow_throw_if") {
    may_throw_ = arguments.at(0);
  } else if (name == "__cxa_allocate_exception") {  // the start of a `throw`
    paths_.require(may_throw_, "a frame that the grammar allows is rejected");
    throw Rejected{};
  } else if (name == "_Znwm") {  // operator new
    paths_.require(compare(llvm::CmpInst::ICMP_ULE, arguments.at(0), number(allocation_left_)),
                   "more memory is allocated than the frame's size allows");
    const std::uint64_t size = argument(0);
    allocation_left_ -= size;
    return number(memory_.allocate(size, Memory::Storage::heap));
  } else if (name == "_ZdlPv" || name == "_ZdlPvm") {  // operator delete
    if (argument(0) != 0) memory_.release(argument(0), Memory::Storage::heap);
  } else if (name == "__cxa_guard_acquire") {  // around the first use of a static variable
    return number(1, 32);
  } else if (name == "__cxa_guard_release") {
    memory_.store(argument(0), number(1, 8));
  } else if (name.contains("__glibcxx_assert_fail") || name.contains("__throw_")) {
    throw Violation("a check of the standard library fails: " + llvm::demangle(name));
  } else {
    throw NotModelled("a call of " + llvm::demangle(name));
  }
  return {};
}

Value Interpreter::call_intrinsic(const llvm::Function& function, const Values& arguments) {
  namespace intrinsic = llvm::Intrinsic;
  const auto argument = [&](std::size_t number) { return paths_.choose(arguments.at(number)); };
  switch (function.getIntrinsicID()) {
    case intrinsic::memcpy:
    case intrinsic::memmove: {
      const std::uint64_t to = argument(0);
      const std::uint64_t from = argument(1);
      const std::uint64_t size = argument(2);
      const bool overlaps = to != from && std::max(to, from) - std::min(to, from) < size;
      if (overlaps && function.getIntrinsicID() == intrinsic::memcpy)
        throw Violation("memcpy is given ranges that overlap");
      memory_.copy(to, from, size);
      return {};
    }
    case intrinsic::memset:
      if (const std::uint64_t size = argument(2); size > 0)
        std::ranges::fill(memory_.bytes_at(argument(0), size), arguments.at(1));
      return {};
    case intrinsic::lifetime_start: memory_.set_live(argument(1), true); return {};
    case intrinsic::lifetime_end: memory_.set_live(argument(1), false); return {};
    // These only advise the optimiser.
    case intrinsic::invariant_start: return number(0);
    case intrinsic::is_constant: return number(0, 1);
    case intrinsic::expect: return arguments.at(0);
    default: throw NotModelled("a call of " + function.getName().str());
  }
}

std::string Interpreter::text_at(std::uint64_t pointer) {
  std::string text;
  while (const auto c = static_cast<char>(paths_.choose(memory_.load(pointer++, 8)))) text += c;
  return text;
}

}  // namespace checker
