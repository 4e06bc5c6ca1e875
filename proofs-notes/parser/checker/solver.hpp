#pragma once

#include <z3++.h>

#include <bitset>
#include <optional>
#include <stdexcept>
#include <unordered_map>

/// The three questions that the checker asks of Z3. Most paths ask the same ones again, so each
/// answer is kept.
namespace checker {

/// The program does something whose meaning the checker does not know. Nothing is then proved.
struct NotModelled : std::runtime_error {
  using std::runtime_error::runtime_error;
};

inline z3::context& context() {
  static z3::context the_context;
  return the_context;
}

template <class Answer>
class Answers {
 public:
  Answer find_or_ask(const z3::expr& formula, const auto& ask) {
    if (!known_.contains(formula.id())) known_.try_emplace(formula.id(), formula, ask());
    return known_.at(formula.id()).second;
  }

 private:
  // Z3 gives equal formulas one id, for as long as one of them is kept.
  std::unordered_map<unsigned, std::pair<z3::expr, Answer>> known_;
};

inline z3::expr simplified(const z3::expr& formula) {
  static Answers<z3::expr> answers;
  return answers.find_or_ask(formula, [&] { return formula.simplify(); });
}

/// The input's bytes are the only variables, and each is named by its place.
inline z3::expr input_byte(int place) {
  return context().constant(context().int_symbol(place), context().bv_sort(8));
}

using Places = std::bitset<512>;

/// The input's bytes that a formula mentions.
inline Places places_in(const z3::expr& formula) {
  static Answers<Places> answers;
  return answers.find_or_ask(formula, [&] {
    Places places;
    if (formula.decl().decl_kind() == Z3_OP_UNINTERPRETED)
      places.set(static_cast<std::size_t>(formula.decl().name().to_int()));
    for (unsigned i = 0; i < formula.num_args(); ++i) places |= places_in(formula.arg(i));
    return places;
  });
}

/// Values of the input's bytes that make the condition true, if there are any.
inline std::optional<z3::model> solution_of(const z3::expr& condition) {
  static Answers<std::optional<z3::model>> answers;
  return answers.find_or_ask(condition, [&] {
    static z3::solver solver(context(), z3::solver::simple());
    solver.push();
    solver.add(condition);
    const z3::check_result result = solver.check();
    if (result == z3::unknown) throw NotModelled("a formula that Z3 cannot decide");
    const auto solution = result == z3::sat ? std::optional(solver.get_model()) : std::nullopt;
    solver.pop();
    return solution;
  });
}

}  // namespace checker
