#pragma once

#include "audit/seen/fields.hpp"

namespace espcks::audit {

/// How many values occur at exactly these places, for every value that occurs more than once.
using Repeats = std::map<std::vector<Place>, std::size_t>;

Repeats repeats_in(const View& view, const Workers& workers);

}  // namespace espcks::audit
