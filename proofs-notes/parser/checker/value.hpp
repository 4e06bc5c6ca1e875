#pragma once

#include <llvm/ADT/APInt.h>
#include <llvm/IR/Instructions.h>

#include <vector>

#include "solver.hpp"

/// Integers that may depend on the input, and LLVM's arithmetic on them.
namespace checker {

/// Some input makes the program do what the proof rules out.
struct Violation : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// An integer or a pointer, or a struct of those. Most do not depend on the input, and Z3 is far
/// too slow for them. So a value is either a known number or a formula over the input's bytes.
struct Value {
  llvm::APInt known = llvm::APInt();  // of the right width, even if there is a formula
  std::optional<z3::expr> formula;
  std::vector<Value> fields;

  [[nodiscard]] unsigned width() const { return known.getBitWidth(); }
  [[nodiscard]] z3::expr as_formula() const {
    return formula ? *formula : context().bv_val(known.getZExtValue(), width());
  }
};

inline Value number(std::uint64_t value, unsigned width = 64) {
  return {llvm::APInt(64, value).zextOrTrunc(width)};
}

inline Value value_of(const z3::expr& formula) {
  const z3::expr simple = simplified(formula);
  const unsigned width = simple.get_sort().bv_size();
  if (simple.is_numeral()) return number(simple.get_numeral_uint64(), width);
  return {llvm::APInt(width, 0), simple};
}

/// A condition becomes an integer of one bit.
inline Value bit_of(const z3::expr& condition) {
  return value_of(z3::ite(condition, context().bv_val(1, 1), context().bv_val(0, 1)));
}

inline Value resized(const Value& value, unsigned width, bool is_signed = false) {
  if (!value.formula)
    return {is_signed ? value.known.sextOrTrunc(width) : value.known.zextOrTrunc(width)};
  if (width <= value.width()) return value_of(value.formula->extract(width - 1, 0));
  const unsigned more = width - value.width();
  return value_of(is_signed ? z3::sext(*value.formula, more) : z3::zext(*value.formula, more));
}

inline Value compare(llvm::CmpInst::Predicate predicate, const Value& left, const Value& right) {
  using llvm::CmpInst;
  if (!left.formula && !right.formula)
    return number(llvm::ICmpInst::compare(left.known, right.known, predicate) ? 1 : 0, 1);
  const z3::expr a = left.as_formula();
  const z3::expr b = right.as_formula();
  switch (predicate) {
    case CmpInst::ICMP_EQ: return bit_of(a == b);
    case CmpInst::ICMP_ULT: return bit_of(z3::ult(a, b));
    case CmpInst::ICMP_ULE: return bit_of(z3::ule(a, b));
    case CmpInst::ICMP_SLT: return bit_of(z3::slt(a, b));
    case CmpInst::ICMP_SLE: return bit_of(z3::sle(a, b));
    case CmpInst::ICMP_NE: return bit_of(a != b);
    default: return compare(CmpInst::getSwappedPredicate(predicate), right, left);
  }
}

/// An operation on two formulas. The caller has ruled out a divisor or a shift that is not allowed.
inline z3::expr apply(unsigned opcode, const z3::expr& a, const z3::expr& b) {
  using llvm::Instruction;
  switch (opcode) {
    case Instruction::Add: return a + b;
    case Instruction::Sub: return a - b;
    case Instruction::Mul: return a * b;
    case Instruction::UDiv: return z3::udiv(a, b);
    case Instruction::SDiv: return a / b;
    case Instruction::URem: return z3::urem(a, b);
    case Instruction::SRem: return z3::srem(a, b);
    case Instruction::Shl: return z3::shl(a, b);
    case Instruction::LShr: return z3::lshr(a, b);
    case Instruction::AShr: return z3::ashr(a, b);
    case Instruction::And: return a & b;
    case Instruction::Or: return a | b;
    case Instruction::Xor: return a ^ b;
    default: throw NotModelled(Instruction::getOpcodeName(opcode));
  }
}

/// The same on two known numbers.
inline llvm::APInt apply(unsigned opcode, const llvm::APInt& a, const llvm::APInt& b) {
  using llvm::Instruction;
  switch (opcode) {
    case Instruction::Add: return a + b;
    case Instruction::Sub: return a - b;
    case Instruction::Mul: return a * b;
    case Instruction::UDiv: return a.udiv(b);
    case Instruction::SDiv: return a.sdiv(b);
    case Instruction::URem: return a.urem(b);
    case Instruction::SRem: return a.srem(b);
    case Instruction::Shl: return a.shl(b);
    case Instruction::LShr: return a.lshr(b);
    case Instruction::AShr: return a.ashr(b);
    case Instruction::And: return a & b;
    case Instruction::Or: return a | b;
    case Instruction::Xor: return a ^ b;
    default: throw NotModelled(Instruction::getOpcodeName(opcode));
  }
}

inline Value apply(unsigned opcode, const Value& a, const Value& b) {
  if (!a.formula && !b.formula) return {apply(opcode, a.known, b.known)};
  return value_of(apply(opcode, a.as_formula(), b.as_formula()));
}

/// Whether the operation gives the same number as it would with twice as many bits.
inline Value does_not_overflow(unsigned opcode, const Value& a, const Value& b, bool is_signed) {
  const unsigned width = a.width();
  if (!a.formula && !b.formula) {
    const auto wide = [&](const llvm::APInt& x) {
      return is_signed ? x.sext(2 * width) : x.zext(2 * width);
    };
    const bool is_equal =
        apply(opcode, wide(a.known), wide(b.known)) == wide(apply(opcode, a.known, b.known));
    return number(is_equal ? 1 : 0, 1);
  }
  const auto wide = [&](const z3::expr& x) {
    return is_signed ? z3::sext(x, width) : z3::zext(x, width);
  };
  const z3::expr x = a.as_formula();
  const z3::expr y = b.as_formula();
  return bit_of(apply(opcode, wide(x), wide(y)) == wide(apply(opcode, x, y)));
}

}  // namespace checker
