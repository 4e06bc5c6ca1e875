#pragma once

#include "audit/finding.hpp"

/// The random choices of a client, as its keys let the audit recover them, and their tests.
/// spec/audit.md adds up the odds of a false alarm.
namespace espcks::audit {

struct Drawn {
  enum class Use : std::uint8_t { key, vault_id, r, k_0 };

  Use use = Use::key;
  std::string_view name;
  std::size_t step = 0;  // in Draws::steps
  Bytes value;
};

struct Shuffle {
  std::size_t step = 0;  // in Draws::steps
  std::size_t frame = 0;
  std::size_t row = 0;
  std::vector<std::uint8_t> terms;  // for each slot, its x-term's place in sorted order
  unsigned value_orders = 0;        // as `value_orders_of` gives them
};

/// From every start of the client, in order.
struct Draws {
  std::vector<std::pair<std::string, Phase>> steps;
  std::vector<Drawn> values;
  std::vector<Shuffle> shuffles;
};

/// Tests that no run of bytes comes twice, and that the bits are uniform and unrelated.
Findings test_values(const Draws& draws);

/// Tests that the rows' orders are uniform and independent, unless they are all sorted by value.
Findings test_shuffles(const Draws& draws);

}  // namespace espcks::audit
