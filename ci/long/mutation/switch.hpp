// Included before every file of the mutated build. $ESPCKS_MUTANT turns one mutant on, and the file
// $ESPCKS_REACHED gets a 1 for each mutant that would have changed something.
#pragma once

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdlib>
#include <type_traits>

namespace mutation {

constexpr std::size_t kMostMutants = 1U << 16U;

// NOLINTBEGIN(concurrency-mt-unsafe): both run before main.
inline const long active = [] {
  const char* number = std::getenv("ESPCKS_MUTANT");
  return number == nullptr ? -1 : std::strtol(number, nullptr, 10);
}();

inline char* const reached = [] {
  const char* path = std::getenv("ESPCKS_REACHED");
  const int file = path == nullptr ? -1 : ::open(path, O_RDWR);
  void* marks = ::mmap(nullptr, kMostMutants, PROT_READ | PROT_WRITE,
                       file < 0 ? MAP_PRIVATE | MAP_ANONYMOUS : MAP_SHARED, file, 0);
  if (file >= 0) ::close(file);
  return static_cast<char*>(marks);
}();
// NOLINTEND(concurrency-mt-unsafe)

constexpr bool on(int id, bool matters = true) {
  if (std::is_constant_evaluated()) return false;
  if (matters && reached[id] == 0) reached[id] = 1;
  return id == active;
}

template <class Value>
constexpr Value one_more(int id, Value value) {
  return static_cast<Value>(value + on(id));
}

/// Moves the boundary of `<`, `<=`, `>` or `>=`.
template <char Operator, bool IsStrict>
constexpr bool compare(int id, const auto& a, const auto& b) {
  const bool is_equal = !(a < b) && !(b < a);
  const bool takes_equal = on(id, is_equal) == IsStrict;
  return is_equal ? takes_equal : Operator == '<' ? a < b : b < a;
}

template <char Operator>
constexpr auto compute(int id, auto a, auto b) {
  if constexpr (Operator == '+') return on(id, b != 0) ? a - b : a + b;
  if constexpr (Operator == '-') return on(id, b != 0) ? a + b : a - b;
  if constexpr (Operator == '*') return on(id) ? a + b : a * b;
  if constexpr (Operator == '/') return on(id) ? a * b : a / b;
  if constexpr (Operator == '%') return on(id) ? a / b : a % b;
  if constexpr (Operator == '&') return on(id) ? a | b : a & b;
  if constexpr (Operator == '|' || Operator == '^') {
    return on(id) ? a & b : Operator == '|' ? a | b : a ^ b;
  }
  if constexpr (Operator == '<') return on(id, b != 0) ? a >> b : a << b;
  if constexpr (Operator == '>') return on(id, b != 0) ? a << b : a >> b;
}

}  // namespace mutation
