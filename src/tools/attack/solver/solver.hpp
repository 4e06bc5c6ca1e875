#pragma once

#include <chrono>
#include <set>

#include "tools/attack/solver/inputs.hpp"

/// The attacker. It gets the two structs of inputs.hpp and nothing else. No file in this folder may
/// include a history, a triple or a key, even through another header; ci/layers.py checks that.
///
/// The server has labels for keywords, and does not know which words they are. Each such unknown
/// has a list of candidate words (candidates.hpp), and rules remove the words that do not fit what
/// was seen. solver.cpp applies the rules until nothing changes, so start there.
namespace espcks::audit::attack {

struct NamedWords {
  std::vector<std::set<WordRank>> words;  // for each search
  std::size_t capped = 0;                 // searches that had too many queries to try them all
  bool was_cut_short = false;             // by the deadline, so more time might name more
};

/// Names a word only if every query that fits what was seen has it. It may miss such a word.
/// No row may have matched, and no tag be set, by an error of the Bloom filter.
NamedWords name_words(
    const PriorKnowledge& knowledge, const Observations& seen,
    std::chrono::steady_clock::time_point deadline = std::chrono::steady_clock::time_point::max());

}  // namespace espcks::audit::attack
