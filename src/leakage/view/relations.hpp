#pragma once

#include "leakage/view/statistics.hpp"

/// Each field of an item may look random while two of them are related. If a pad is part of its
/// address, for example, then one XOR gives the server the id.
namespace espcks::audit {

/// How many of the items' bits are independent: the rank over GF(2) of their differences from the
/// first. Any fixed XOR of bits that is the same in all the items lowers it. An item may have 128
/// bytes.
std::size_t rank_of(std::span<const Bytes> items);

/// Looks for a linear relation within the items of each list: entries, counters, cells, the
/// counters that searches found, and rows.
void test_relations(const View& view, RandomnessTests& tests);

}  // namespace espcks::audit
