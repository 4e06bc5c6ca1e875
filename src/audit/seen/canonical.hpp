#pragma once

#include "audit/seen/repeats.hpp"

namespace espcks::audit {

/// A view with its random values taken out. Two runs with equal leakage have equal forms.
struct CanonicalForm {
  /// For each update and each search: its frames' types and lengths, whether its lists are
  /// sorted, and its match bits.
  std::vector<std::vector<std::string>> updates;
  std::vector<std::vector<std::string>> searches;
  Repeats repeats;
};

CanonicalForm canonical_form(const View& view, const Workers& workers);

/// Where each row's entry stands in its batch, from 0.
std::map<scheme::Address, std::size_t> positions_of_rows(const View& view);

Findings differences(const CanonicalForm& real, const CanonicalForm& simulated);

}  // namespace espcks::audit
