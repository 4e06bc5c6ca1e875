#pragma once

#include <map>
#include <set>

#include "tools/gate/departures.hpp"

namespace espcks::audit {

/// An expected list, rearranged into the order of a received one. The two can then be compared item
/// by item, and one item that is wrong or out of order does not make all later ones differ too.
template <class Item>
struct MatchedList {
  std::vector<Item> items;
  /// Where each received item stood in the expected list. Empty unless all of them are in it.
  std::vector<std::size_t> places;

  /// Notes the first received item that should have come before the one ahead of it.
  void check_order(Departures& departures, std::string_view message, std::string_view line,
                   const auto& key) const {
    const auto late = std::ranges::is_sorted_until(places);
    if (late == places.end()) return;
    const auto index = static_cast<std::size_t>(late - places.begin());
    const auto bytes = [&](std::size_t i) { return first_bytes(std::invoke(key, items[i])); };
    departures.note(
        {.message = message,
         .item = index,
         .field = "order",
         .line = line,
         .expected = bytes(index),
         .received = bytes(index - 1),
         .remark = "the next item, shown as expected, should have come before this one"});
  }
};

/// `key` gives the bytes that identify an item, which differ among the expected ones.
template <class Item>
MatchedList<Item> match_lists(const std::vector<Item>& expected, const std::vector<Item>& received,
                              const auto& key) {
  using Key = std::decay_t<decltype(std::invoke(key, expected[0]))>;
  std::map<Key, std::size_t> unmatched;  // each expected item's place
  for (const Item& item : expected) unmatched.emplace(std::invoke(key, item), unmatched.size());

  // First, each received item claims the expected one that has its key.
  std::vector<std::optional<std::size_t>> claimed(expected.size());
  std::size_t claims = 0;
  for (std::size_t i = 0; i < std::min(expected.size(), received.size()); ++i) {
    if (const auto node = unmatched.extract(std::invoke(key, received[i]))) {
      claimed[i] = node.mapped();
      ++claims;
    }
  }

  // Then the expected items that nobody claimed fill the gaps, in their own order.
  std::set<std::size_t> left_over;
  for (const auto& [unused_key, place] : unmatched) left_over.insert(place);
  MatchedList<Item> matched;
  for (const auto& place : claimed) {
    matched.items.push_back(
        expected[place ? *place : left_over.extract(left_over.begin()).value()]);
    if (place && claims == received.size()) matched.places.push_back(*place);
  }
  return matched;
}

}  // namespace espcks::audit
