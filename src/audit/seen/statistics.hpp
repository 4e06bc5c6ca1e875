#pragma once

#include "audit/seen/view.hpp"

/// The checks of the view that a clean run can fail by chance. spec/audit.md adds up the odds.
namespace espcks::audit {

/// Chernoff's bound on the chance that `trials` trials of probability `p` give a count as far
/// from the mean as `hits`, on that side.
double tail_bound(std::uint64_t hits, std::uint64_t trials, double p);

/// Whether so many of the cross-tags that are not in a filter could pass it by chance.
bool could_be_false_positives(std::size_t passed, std::size_t tested);

/// How often each value of a byte occurs.
using Histogram = std::array<std::uint64_t, 256>;
/// Tests each bit and each value.
bool is_uniform(const Histogram& histogram);

/// A bit for each order by value that the points are in: up or down, read from either end. Sorting
/// every row in one of these hides as much as a shuffle, since the server can do it too.
unsigned value_orders_of(std::span<const scheme::Point> points);

/// Tests each bit and byte of each field that is meant to be uniform, and the xtokens' order.
Findings test_randomness(const View& view);

/// Under `paper`, which lacks R3: whether a batch's entries were sent in the order of their rows.
/// The canonical form leaves that out.
Findings test_upload_order(const View& view);

}  // namespace espcks::audit
