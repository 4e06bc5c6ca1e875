#pragma once

#include <map>
#include <set>

#include "audit/departures.hpp"

namespace espcks::audit {

/// An expected list in the order of a received one, so that a wrong item or a wrong order does not
/// make every later item differ too.
template <class Item>
struct LinedUp {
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
    departures.note({message, index, "order", line, bytes(index), bytes(index - 1),
                     "the next item, shown as expected, should have come before this one"});
  }
};

/// `key` gives the bytes that identify an item, which differ among the expected ones.
template <class Item>
LinedUp<Item> line_up(const std::vector<Item>& expected, const std::vector<Item>& received,
                      const auto& key) {
  std::map<std::decay_t<decltype(std::invoke(key, expected[0]))>, std::size_t> unused;
  for (const Item& item : expected) unused.emplace(std::invoke(key, item), unused.size());
  std::vector<std::optional<std::size_t>> found(expected.size());
  std::size_t known = 0;
  for (std::size_t i = 0; i < std::min(expected.size(), received.size()); ++i) {
    if (const auto node = unused.extract(std::invoke(key, received[i]))) {
      found[i] = node.mapped();
      ++known;
    }
  }
  std::set<std::size_t> spare;
  for (const auto& [unreceived, place] : unused) spare.insert(place);
  LinedUp<Item> lined;
  for (const auto& place : found) {
    lined.items.push_back(expected[place ? *place : spare.extract(spare.begin()).value()]);
    if (place && known == received.size()) lined.places.push_back(*place);
  }
  return lined;
}

}  // namespace espcks::audit
