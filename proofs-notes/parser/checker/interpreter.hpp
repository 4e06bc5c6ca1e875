#pragma once

#include <llvm/IR/Module.h>
#include <llvm/IR/Operator.h>

#include <map>

#include "memory.hpp"
#include "paths.hpp"

namespace checker {

/// Runs a harness along one path. Whatever it has no rule for throws `NotModelled`.
class Interpreter {
 public:
  Interpreter(const llvm::Module& module, Paths& paths, const std::vector<Value>& input)
      : module_(module), layout_(module.getDataLayout()), paths_(paths), input_(input) {}

  /// Whether the harness returns. A `throw` ends the path there, with no unwinding.
  bool accepts();

 private:
  struct Rejected {};
  /// The values of one call's arguments and instructions.
  using Frame = llvm::DenseMap<const llvm::Value*, Value>;
  using Values = std::vector<Value>;

  // In interpreter.cpp
  Value call(const llvm::Function& function, Values arguments);
  Value call(const llvm::CallBase& instruction, const Frame& frame);
  const llvm::BasicBlock* next_block(const llvm::Instruction& last, const Frame& frame);
  Value execute(const llvm::Instruction& instruction, const Frame& frame);
  Value compute(const llvm::Operator& operation, const Frame& frame);
  Value arithmetic(const llvm::Operator& operation, const Value& a, const Value& b);
  Value address(const llvm::GEPOperator& operation, const Frame& frame);
  Value value(const llvm::Value* operand, const Frame& frame);
  std::uint64_t known(const llvm::Value* operand, const Frame& frame) {
    return paths_.choose(value(operand, frame));
  }
  std::uint64_t address_of(const llvm::GlobalObject& global);
  void initialise(std::uint64_t pointer, const llvm::Constant& constant);
  [[nodiscard]] unsigned width_of(const llvm::Type* type) const;
  [[nodiscard]] std::uint64_t offset_of(llvm::Type* aggregate, unsigned index) const;
  Value load(std::uint64_t pointer, llvm::Type* type);
  void store(std::uint64_t pointer, llvm::Type* type, const Value& stored);

  // In library.cpp: the functions that have no body.
  Value call_library(const llvm::Function& function, const Values& arguments);
  Value call_intrinsic(const llvm::Function& function, const Values& arguments);
  std::string text_at(std::uint64_t pointer);

  const llvm::Module& module_;
  const llvm::DataLayout& layout_;
  Paths& paths_;
  const Values& input_;
  Memory memory_;
  llvm::DenseMap<const llvm::GlobalObject*, std::uint64_t> globals_;
  std::map<std::uint64_t, const llvm::Function*> functions_;  // by address
  std::uint64_t allocation_left_ = UINT32_MAX;
  Value may_throw_ = number(0, 1);
  std::uint64_t blocks_run_ = 0;
};

}  // namespace checker
