#pragma once

#include <bitset>

#include "leakage/view/view.hpp"

/// The checks of the view that a clean run can fail by chance. spec/audit.md adds up the odds.
namespace espcks::audit {

/// A test fails when what it sees has less than this chance.
inline constexpr double kAlarmPerTest = 1e-13;

/// Chernoff's bound on the chance that `trials` trials of probability `p` give a count as far
/// from the mean as `hits`, on that side.
double tail_bound(std::uint64_t hits, std::uint64_t trials, double p);

/// Whether this many of the cross-tags that are not in a filter could pass it by chance.
bool could_be_false_positives(std::size_t passed, std::size_t tested);

/// How often each value of a byte occurs.
using Histogram = std::array<std::uint64_t, 256>;
/// Whether each of the 256 values, and each of the 8 bits, occurs about as often as chance gives.
bool is_uniform(const Histogram& histogram);

/// A client may sort each row's xtokens by value in place of shuffling them. That hides as much,
/// since the server could sort them too. There are four such orders: ascending or descending, with
/// the bytes read from either end. This has a bit for each order that the points are in.
using SortOrders = std::bitset<4>;
SortOrders sort_orders_of(std::span<const scheme::Point> points);

struct RandomnessTests {
  Findings findings;
  /// Each test that had too few values to fail, such as "the rank of entries (26 of 705)".
  std::vector<std::string> too_small;

  /// Notes the test if its trials, each of probability `p`, are too few.
  void require_trials(std::string_view test, std::size_t trials, double p);
};

/// Tests each bit and byte of each field that is meant to be uniform, the relations between fields,
/// and the xtokens' order.
RandomnessTests test_randomness(const View& view);

}  // namespace espcks::audit
