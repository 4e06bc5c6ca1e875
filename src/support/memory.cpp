#include "support/memory.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>

namespace espcks {

std::size_t most_memory() {
  const long pages = ::sysconf(_SC_PHYS_PAGES);
  std::size_t bytes = SIZE_MAX;
  if (pages > 0) bytes = static_cast<std::size_t>(pages * ::sysconf(_SC_PAGESIZE));
  for (const auto resource : {RLIMIT_DATA, RLIMIT_AS}) {
    if (rlimit limit{}; ::getrlimit(resource, &limit) == 0)
      bytes = std::min<std::size_t>(bytes, limit.rlim_cur);
  }
  return bytes;
}

}  // namespace espcks
