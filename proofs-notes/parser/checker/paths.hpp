#pragma once

#include "value.hpp"

namespace checker {

/// Goes through every path of a program, depth first.
///
/// Where the program needs a value to be known, as for a branch, a length or an address, Z3 lists
/// every number that the value can still be. The program then runs again from its start for each.
/// So the paths divide the inputs among them, and none is left out.
class Paths {
 public:
  /// The number that the value has on this path.
  std::uint64_t choose(const Value& value) {
    if (!value.formula) return value.known.getZExtValue();
    if (depth_ == choices_.size()) {
      std::vector<std::uint64_t> numbers = possible_numbers(*value.formula);
      const bool is_forced = numbers.size() == 1;
      choices_.push_back(
          {*value.formula, is_forced ? Places() : places_in(*value.formula), std::move(numbers)});
    }
    const Choice& choice = choices_[depth_++];
    if (!z3::eq(choice.formula, *value.formula)) throw std::logic_error("a path did not repeat");
    return choice.numbers_left.back();
  }

  /// If the condition can be false, then one path throws.
  void require(const Value& condition, const std::string& violation) {
    if (choose(condition) == 0) throw Violation(violation);
  }

  /// Moves on to the next path, and says whether there is one.
  bool advance() {
    if (depth_ != choices_.size()) throw std::logic_error("a path did not repeat");
    depth_ = 0;
    while (!choices_.empty() && choices_.back().numbers_left.size() == 1) choices_.pop_back();
    if (choices_.empty()) return false;
    choices_.back().numbers_left.pop_back();
    return true;
  }

  /// One input that takes this path.
  [[nodiscard]] std::vector<std::uint8_t> sample(const std::vector<Value>& input) const {
    std::vector<std::uint8_t> bytes;
    for (const Value& byte : input) {
      const z3::expr formula = byte.as_formula();
      const auto solution = solution_of(conditions_on(places_in(formula)));
      if (!solution) throw std::logic_error("no input takes this path");
      bytes.push_back(static_cast<std::uint8_t>(number_in(*solution, formula)));
    }
    return bytes;
  }

 private:
  struct Choice {
    z3::expr formula;
    /// The bytes that it restricts. A choice among one number follows from the earlier ones.
    Places places;
    /// This path takes the last.
    std::vector<std::uint64_t> numbers_left;
  };

  static z3::expr equals(const z3::expr& formula, std::uint64_t number) {
    return formula == context().bv_val(number, formula.get_sort().bv_size());
  }

  static std::uint64_t number_in(const z3::model& solution, const z3::expr& formula) {
    return solution.eval(formula, /*model_completion=*/true).get_numeral_uint64();
  }

  /// The choices that bear on these bytes, directly or through one another. The rest can be met
  /// whatever these bytes are, and would only slow Z3 down.
  [[nodiscard]] z3::expr conditions_on(Places places) const {
    const auto bears = [&](const Choice& choice) { return (choice.places & places).any(); };
    for (Places before; before != places;) {
      before = places;
      for (const Choice& choice : choices_) {
        if (bears(choice)) places |= choice.places;
      }
    }
    z3::expr all = context().bool_val(true);
    for (const Choice& choice : choices_) {
      if (bears(choice)) all = all && equals(choice.formula, choice.numbers_left.back());
    }
    return all;
  }

  [[nodiscard]] std::vector<std::uint64_t> possible_numbers(const z3::expr& formula) const {
    constexpr std::size_t kMostNumbers = 300;
    std::vector<std::uint64_t> numbers;
    z3::expr is_another = conditions_on(places_in(formula));
    while (const auto solution = solution_of(is_another)) {
      numbers.push_back(number_in(*solution, formula));
      is_another = is_another && !equals(formula, numbers.back());
      if (numbers.size() > kMostNumbers)
        throw Violation("a length or an address is not bounded by the input's size");
    }
    if (numbers.empty()) throw std::logic_error("no input takes this path");
    return numbers;
  }

  std::vector<Choice> choices_;
  std::size_t depth_ = 0;  // the choices that this run has made
};

}  // namespace checker
