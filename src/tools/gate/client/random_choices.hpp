#pragma once

#include "leakage/view/statistics.hpp"

/// The random choices of a client, as its keys let the audit recover them, and their tests.
/// spec/audit.md adds up the odds of a false alarm.
namespace espcks::audit {

/// A byte string that the client drew.
struct RandomValue {
  enum class Use : std::uint8_t { key, vault_id, r, k_0 };

  Use use = Use::key;
  std::string_view name;
  std::size_t step = 0;  // in RandomChoices::steps
  Bytes value;
};

/// The order in which the client sent one row's xtokens. A slot is an index among them.
struct Shuffle {
  std::size_t step = 0;  // in RandomChoices::steps
  std::size_t first_row_of_frame = 0;
  std::size_t row = 0;
  std::vector<std::uint8_t> terms;  // for each slot, its x-term's place in sorted order
  SortOrders sort_orders;
};

/// From every start of the client, in order.
struct RandomChoices {
  std::vector<std::string> steps;  // their names
  std::vector<RandomValue> values;
  std::vector<Shuffle> shuffles;
};

/// Tests that no run of bytes comes twice, and that the bits are uniform and unrelated.
Findings test_values(const RandomChoices& choices);

/// Tests that the rows' orders are uniform and independent, unless they are all sorted by value.
Findings test_shuffles(const RandomChoices& choices);

}  // namespace espcks::audit
