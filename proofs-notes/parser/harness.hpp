#pragma once

// The standard library's templates are compiled along with the code, so they are checked too.
#include <bits/c++config.h>
#undef _GLIBCXX_EXTERN_TEMPLATE
#define _GLIBCXX_EXTERN_TEMPLATE 0  // NOLINT(bugprone-reserved-identifier)

#include <cstddef>
#include <cstdint>

/// A harness is a function `check`, which the checker runs on every input at once. A path through
/// it is *accepting* if it returns, and *rejecting* if it throws.
extern "C" {

void check();

// The checker provides these.
std::size_t input_size();
void read_input(std::uint8_t* bytes);
/// The proof fails, with this text, if some input makes `holds` false.
void require(bool holds, const char* violation);
/// From now on, all allocations together may take this many bytes.
void limit_allocation(std::size_t bytes);
/// From now on, a `throw` is a violation unless this holds.
void allow_throw_if(bool holds);

// The C library comes as machine code, so the two functions that the parser needs are written out.
// NOLINTBEGIN(misc-definitions-in-headers)
int memcmp(const void* s1, const void* s2, std::size_t n) noexcept {
  for (std::size_t i = 0; i < n; ++i) {
    const int difference =
        static_cast<const std::uint8_t*>(s1)[i] - static_cast<const std::uint8_t*>(s2)[i];
    if (difference != 0) return difference;
  }
  return 0;
}

std::size_t strlen(const char* s) noexcept {
  std::size_t size = 0;
  while (s[size] != 0) ++size;
  return size;
}
// NOLINTEND(misc-definitions-in-headers)
}
