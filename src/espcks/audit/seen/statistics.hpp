#pragma once

#include "espcks/audit/seen/view.hpp"

/// The audit's only checks that a clean run can fail by chance. spec/audit.md adds up the odds.
namespace espcks::audit {

/// Chernoff's bound on the chance that `trials` trials of probability `p` give a count as far
/// from the mean as `hits`, on that side.
double tail_bound(std::uint64_t hits, std::uint64_t trials, double p);

/// Whether so many of the cross-tags that are not in a filter could pass it by chance.
bool could_be_false_positives(std::size_t passed, std::size_t tested);

/// Tests each bit and byte of each field that is meant to be uniform, and the xtokens' order.
Findings test_randomness(const View& view);

}  // namespace espcks::audit
