#pragma once

#include "leakage/view/fields.hpp"

namespace espcks::audit {

/// How many values occur at exactly these places, for every value that occurs more than once.
using Repeats = std::map<std::vector<Place>, std::size_t>;
/// In repeats.cpp.
Repeats repeats_in(const View& view, const Workers& workers);

/// A view with its random values taken out. Two runs with equal leakage have equal forms.
struct CanonicalForm {
  /// For each update and each search: its frames' types and lengths, whether its lists are
  /// sorted, and its match bits.
  std::vector<std::vector<std::string>> updates;
  std::vector<std::vector<std::string>> searches;
  Repeats repeats;
};

CanonicalForm canonical_form(const View& view, const Workers& workers);

/// A value that recurs in the real view alone is a leak. Any other difference is only of shape.
Findings differences(const CanonicalForm& real, const CanonicalForm& simulated);

}  // namespace espcks::audit
