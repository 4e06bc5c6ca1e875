#pragma once

#include "tools/attack/solver/inputs.hpp"

namespace espcks::audit::attack {

/// For some other searches, by their numbers: how many x-terms each is seen to share with this one.
using SharedXTerms = std::map<std::size_t, std::size_t>;

/// Reads cross-tag-equality. Two rows with k equal cross-tags were tested for k equal x-terms,
/// whatever updates came between them. To keep this linear, a cross-tag is compared only with its
/// first and its previous occurrence.
std::vector<SharedXTerms> shared_x_terms_in(const Observations& seen);

}  // namespace espcks::audit::attack
