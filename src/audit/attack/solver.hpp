#pragma once

#include <set>

#include "audit/attack/sightings.hpp"

namespace espcks::audit::attack {

struct Naming {
  std::vector<std::set<Word>> words;  // for each search
  std::size_t capped = 0;             // searches that had too many queries to try them all
};

/// Names a word only if every query that fits what was seen has it. It may miss such a word.
/// No row may have matched, and no tag be set, by an error of the Bloom filter.
Naming name_words(const Knowledge& knowledge, const Sightings& seen);

}  // namespace espcks::audit::attack
