// The meaning of LLVM's instructions and constants.
#include "interpreter.hpp"

#include <llvm/IR/Constants.h>
#include <llvm/IR/GetElementPtrTypeIterator.h>

namespace checker {

using llvm::CmpInst;
using llvm::dyn_cast;
using llvm::Instruction;
using llvm::isa;

bool Interpreter::accepts() try {
  if (module_.getNamedGlobal("llvm.global_ctors") != nullptr)
    throw NotModelled("a global variable with a constructor");
  call(*module_.getFunction("check"), {});
  return true;
} catch (const Rejected&) {
  return false;
}

Value Interpreter::call(const llvm::Function& function, Values arguments) {
  constexpr std::uint64_t kMostBlocks = 10'000'000;
  if (function.isIntrinsic()) return call_intrinsic(function, arguments);
  if (function.isDeclaration()) return call_library(function, arguments);
  Frame frame;
  std::vector<std::uint64_t> locals;
  for (const llvm::Argument& argument : function.args()) {
    Value& given = arguments.at(argument.getArgNo());
    if (argument.hasByValAttr()) {
      const std::uint64_t size = layout_.getTypeAllocSize(argument.getParamByValType());
      locals.push_back(memory_.allocate(size, Memory::Storage::stack));
      memory_.copy(locals.back(), paths_.choose(given), size);
      given = number(locals.back());
    }
    frame[&argument] = std::move(given);
  }

  const llvm::BasicBlock* previous = nullptr;
  for (const llvm::BasicBlock* block = &function.getEntryBlock();;) {
    if (++blocks_run_ > kMostBlocks) throw Violation("the program does not end");
    // A block's phi instructions all read the values from before it.
    Frame entering;
    for (const llvm::PHINode& phi : block->phis())
      entering[&phi] = value(phi.getIncomingValueForBlock(previous), frame);
    for (const auto& [phi, incoming] : entering) frame[phi] = incoming;

    for (const Instruction& instruction : *block) {
      if (isa<llvm::PHINode>(instruction)) continue;
      if (instruction.isTerminator() && !isa<llvm::InvokeInst>(instruction)) break;
      const Value result = execute(instruction, frame);
      if (isa<llvm::AllocaInst>(instruction)) locals.push_back(paths_.choose(result));
      frame[&instruction] = result;
    }
    if (const auto* exit = dyn_cast<llvm::ReturnInst>(block->getTerminator())) {
      for (const std::uint64_t local : locals) memory_.set_live(local, false);
      return exit->getReturnValue() == nullptr ? Value{} : value(exit->getReturnValue(), frame);
    }
    previous = std::exchange(block, next_block(*block->getTerminator(), frame));
  }
}

Value Interpreter::call(const llvm::CallBase& instruction, const Frame& frame) {
  const llvm::Function* function = instruction.getCalledFunction();
  if (function == nullptr) {
    const auto found = functions_.find(known(instruction.getCalledOperand(), frame));
    if (found == functions_.end()) throw Violation("what is called is not a function");
    function = found->second;
  }
  Values arguments;
  for (const llvm::Use& argument : instruction.args()) arguments.push_back(value(argument, frame));
  return call(*function, std::move(arguments));
}

const llvm::BasicBlock* Interpreter::next_block(const Instruction& last, const Frame& frame) {
  if (const auto* invoke = dyn_cast<llvm::InvokeInst>(&last)) return invoke->getNormalDest();
  if (const auto* branch = dyn_cast<llvm::BranchInst>(&last)) {
    const bool is_taken = !branch->isConditional() || known(branch->getCondition(), frame) != 0;
    return branch->getSuccessor(is_taken ? 0 : 1);
  }
  if (const auto* choice = dyn_cast<llvm::SwitchInst>(&last)) {
    const Value subject = value(choice->getCondition(), frame);
    for (const auto& one : choice->cases()) {
      if (paths_.choose(compare(CmpInst::ICMP_EQ, subject, value(one.getCaseValue(), frame))) != 0)
        return one.getCaseSuccessor();
    }
    return choice->getDefaultDest();
  }
  if (isa<llvm::UnreachableInst>(last)) throw Violation("unreachable code is reached");
  throw NotModelled(last.getOpcodeName());
}

Value Interpreter::execute(const Instruction& instruction, const Frame& frame) {
  const auto operand = [&](unsigned number) {
    return value(instruction.getOperand(number), frame);
  };
  if (const auto* called = dyn_cast<llvm::CallBase>(&instruction)) return call(*called, frame);
  if (const auto* local = dyn_cast<llvm::AllocaInst>(&instruction)) {
    if (local->isArrayAllocation()) throw NotModelled("an array of variable length");
    const std::uint64_t size = layout_.getTypeAllocSize(local->getAllocatedType());
    return number(memory_.allocate(size, Memory::Storage::stack));
  }
  if (isa<llvm::LoadInst>(instruction))
    return load(paths_.choose(operand(0)), instruction.getType());
  if (isa<llvm::StoreInst>(instruction)) {
    store(paths_.choose(operand(1)), instruction.getOperand(0)->getType(), operand(0));
    return {};
  }
  if (isa<llvm::SelectInst>(instruction)) return operand(paths_.choose(operand(0)) != 0 ? 1 : 2);
  if (const auto* test = dyn_cast<llvm::ICmpInst>(&instruction))
    return compare(test->getPredicate(), operand(0), operand(1));
  if (const auto* part = dyn_cast<llvm::ExtractValueInst>(&instruction)) {
    Value field = operand(0);
    for (const unsigned index : part->indices()) field = Value(field.fields.at(index));
    return field;
  }
  return compute(llvm::cast<llvm::Operator>(instruction), frame);
}

/// What may be a constant expression as well as an instruction.
Value Interpreter::compute(const llvm::Operator& operation, const Frame& frame) {
  const unsigned opcode = operation.getOpcode();
  const auto operand = [&](unsigned number) { return value(operation.getOperand(number), frame); };
  if (const auto* element = dyn_cast<llvm::GEPOperator>(&operation))
    return address(*element, frame);
  if (Instruction::isBinaryOp(opcode)) return arithmetic(operation, operand(0), operand(1));
  const bool only_resizes = opcode == Instruction::Trunc || opcode == Instruction::ZExt ||
                            opcode == Instruction::SExt || opcode == Instruction::PtrToInt;
  if (!only_resizes) throw NotModelled(Instruction::getOpcodeName(opcode));
  return resized(operand(0), width_of(operation.getType()), opcode == Instruction::SExt);
}

Value Interpreter::arithmetic(const llvm::Operator& operation, const Value& a, const Value& b) {
  const unsigned opcode = operation.getOpcode();
  const unsigned width = width_of(operation.getType());
  if (Instruction::isIntDivRem(opcode))
    paths_.require(compare(CmpInst::ICMP_NE, b, number(0, width)), "a number is divided by zero");
  if (Instruction::isShift(opcode))
    paths_.require(compare(CmpInst::ICMP_ULT, b, number(width, width)), "a shift is too far");
  // A remainder is undefined where its quotient overflows.
  if (opcode == Instruction::SDiv || opcode == Instruction::SRem)
    paths_.require(does_not_overflow(Instruction::SDiv, a, b, true), "a signed number overflows");
  if (const auto* marked = dyn_cast<llvm::OverflowingBinaryOperator>(&operation)) {
    if (marked->hasNoSignedWrap())
      paths_.require(does_not_overflow(opcode, a, b, true), "a signed number overflows");
    if (marked->hasNoUnsignedWrap())
      paths_.require(does_not_overflow(opcode, a, b, false), "a size overflows");
  }
  return apply(opcode, a, b);
}

Value Interpreter::address(const llvm::GEPOperator& operation, const Frame& frame) {
  std::uint64_t pointer = known(operation.getPointerOperand(), frame);
  for (auto step = gep_type_begin(operation); step != gep_type_end(operation); ++step) {
    const Value index = number(paths_.choose(resized(value(step.getOperand(), frame), 64, true)));
    Value distance;
    if (step.isStruct()) {
      distance =
          number(offset_of(step.getStructType(), static_cast<unsigned>(paths_.choose(index))));
    } else {
      const Value stride = number(step.getSequentialElementStride(layout_));
      paths_.require(does_not_overflow(Instruction::Mul, index, stride, true),
                     "a pointer is moved out of bounds");
      distance = apply(Instruction::Mul, index, stride);
    }
    pointer = Memory::moved(pointer, paths_.choose(distance));
  }
  return number(pointer);
}

Value Interpreter::value(const llvm::Value* operand, const Frame& frame) {
  if (!isa<llvm::Constant>(operand)) return frame.at(operand);
  if (const auto* integer = dyn_cast<llvm::ConstantInt>(operand))
    return number(integer->getZExtValue(), width_of(integer->getType()));
  if (isa<llvm::ConstantPointerNull>(operand)) return number(0);
  if (const auto* alias = dyn_cast<llvm::GlobalAlias>(operand))
    return value(alias->getAliasee(), frame);
  if (const auto* global = dyn_cast<llvm::GlobalObject>(operand))
    return number(address_of(*global));
  if (isa<llvm::ConstantExpr>(operand)) return compute(*llvm::cast<llvm::Operator>(operand), frame);
  throw NotModelled("a constant that is no integer and no pointer");
}

/// A global is made when it is first used. One that another file defines has no bytes here.
std::uint64_t Interpreter::address_of(const llvm::GlobalObject& global) {
  if (const auto found = globals_.find(&global); found != globals_.end()) return found->second;
  const auto* variable = dyn_cast<llvm::GlobalVariable>(&global);
  const bool has_bytes = variable != nullptr && variable->hasInitializer();
  const std::uint64_t size =
      has_bytes ? layout_.getTypeAllocSize(global.getValueType()).getFixedValue() : 0;
  const std::uint64_t pointer = memory_.allocate(size, Memory::Storage::global);
  globals_[&global] = pointer;
  if (const auto* function = dyn_cast<llvm::Function>(&global)) functions_[pointer] = function;
  if (has_bytes) initialise(pointer, *variable->getInitializer());
  return pointer;
}

void Interpreter::initialise(std::uint64_t pointer, const llvm::Constant& constant) {
  if (isa<llvm::UndefValue>(constant)) return;
  if (!constant.getType()->isAggregateType())
    return memory_.store(pointer, value(&constant, Frame()));
  for (unsigned i = 0; const llvm::Constant* part = constant.getAggregateElement(i); ++i)
    initialise(pointer + offset_of(constant.getType(), i), *part);
}

unsigned Interpreter::width_of(const llvm::Type* type) const {
  if (type->isPointerTy()) return layout_.getPointerSizeInBits();
  if (type->isIntegerTy() && type->getIntegerBitWidth() <= 64) return type->getIntegerBitWidth();
  throw NotModelled("a type that is no pointer and no integer of up to 64 bits");
}

std::uint64_t Interpreter::offset_of(llvm::Type* aggregate, unsigned index) const {
  if (auto* record = dyn_cast<llvm::StructType>(aggregate))
    return layout_.getStructLayout(record)->getElementOffset(index);
  return index * layout_.getTypeAllocSize(aggregate->getArrayElementType());
}

Value Interpreter::load(std::uint64_t pointer, llvm::Type* type) {
  if (!type->isStructTy()) return memory_.load(pointer, width_of(type));
  Value record;
  for (unsigned i = 0; i < type->getStructNumElements(); ++i)
    record.fields.push_back(load(pointer + offset_of(type, i), type->getStructElementType(i)));
  return record;
}

void Interpreter::store(std::uint64_t pointer, llvm::Type* type, const Value& stored) {
  if (!type->isStructTy()) return memory_.store(pointer, stored);
  for (unsigned i = 0; i < type->getStructNumElements(); ++i)
    store(pointer + offset_of(type, i), type->getStructElementType(i), stored.fields.at(i));
}

}  // namespace checker
