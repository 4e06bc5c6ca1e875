#include "tools/attack/solver/shared_x_terms.hpp"

#include <unordered_map>

namespace espcks::audit::attack {

std::vector<SharedXTerms> shared_x_terms_in(const Observations& seen) {
  struct Occurrences {
    std::size_t first_search = 0;
    std::size_t last_search = 0;
  };
  std::unordered_map<Label, Occurrences> earlier;
  std::vector<SharedXTerms> shared(seen.searches.size());
  for (std::size_t s = 0; s < seen.searches.size(); ++s) {
    for (const Observations::Row& row : seen.searches[s].rows) {
      SharedXTerms in_row;
      for (const Observations::Tag& tag : row.tags) {
        if (!tag.label) continue;
        auto& [first, last] = earlier.try_emplace(*tag.label, Occurrences{s, s}).first->second;
        if (first != s) ++in_row[first];
        if (last != s && last != first) ++in_row[last];
        last = s;
      }
      for (const auto& [other, count] : in_row)
        shared[s][other] = shared[other][s] = std::max(shared[s][other], count);
    }
  }
  return shared;
}

}  // namespace espcks::audit::attack
