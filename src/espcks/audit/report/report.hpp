#pragma once

#include <optional>

#include "espcks/audit/finding.hpp"
#include "espcks/audit/plain/history.hpp"

namespace espcks::audit {

enum class LeakageFunction : std::uint8_t { corrected, paper };

inline std::string_view name_of(LeakageFunction function) {
  return function == LeakageFunction::corrected ? "corrected" : "paper";
}

/// One of the s-term's rows: what the leakage function allows, and what the server got.
struct RowReport {
  std::string name;
  bool is_deletion = false;
  std::uint32_t batch = 0;
  bool match_is_allowed = false;
  bool matches = false;
  std::optional<std::size_t> x_terms_held;  // if the server could count them
  std::size_t repeated_cross_tags = 0;
  bool repeats_are_allowed = false;
};

struct SearchReport {
  std::vector<std::string> query;
  Names answer;
  Names expected;
  std::string s_term;
  std::size_t x_terms = 0;
  std::vector<RowReport> rows;
};

struct FalsePositive {
  std::size_t search = 0;
  std::size_t row = 0;
};

struct Report {
  scheme::Profile profile = scheme::Profile::repaired;
  LeakageFunction leakage = LeakageFunction::corrected;
  std::uint64_t seed = 0;
  std::size_t batches = 0;
  std::size_t triples = 0;
  std::vector<SearchReport> searches;

  /// Wrong answers, and what the view holds beyond the corrected function.
  Findings failures;
  /// What the view holds beyond the paper's function and within the corrected one.
  Findings declared;
  std::vector<FalsePositive> false_positives;
  std::size_t facts_confirmed = 0;
  std::size_t facts_unconfirmed = 0;  // which a Bloom filter's error explains
  bool is_aligned = true;             // the view has the history's batches, searches and rows
  bool was_simulated = false;

  /// What counts against the chosen leakage function.
  [[nodiscard]] Findings findings() const {
    Findings all = failures;
    if (leakage == LeakageFunction::paper) all.insert(all.end(), declared.begin(), declared.end());
    return all;
  }
};

}  // namespace espcks::audit
