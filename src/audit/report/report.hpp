#pragma once

#include <optional>

#include "audit/finding.hpp"
#include "audit/plain/chances.hpp"
#include "audit/plain/leakage.hpp"

namespace espcks::audit {

enum class LeakageFunction : std::uint8_t { corrected, paper };

inline std::string_view name_of(LeakageFunction function) {
  return function == LeakageFunction::corrected ? "corrected" : "paper";
}

/// What was audited. With none of these, it was our own parties.
struct Subject {
  bool is_trace = false;
  bool has_client_command = false;
  bool has_server_command = false;
  bool is_variant = false;  // the client is judged by its view and its answers alone
};

/// One of the s-term's rows: what the leakage function allows, and what the server got.
struct RowReport {
  std::string name;
  bool is_deletion = false;
  std::uint32_t batch = 0;
  bool match_is_allowed = false;
  bool matches = false;
  std::optional<std::size_t> x_terms_held;  // if the server could count them
  std::size_t repeated_cross_tags = 0;
  std::vector<std::size_t> linked_batches;  // later ones, seen to give it an x-term
};

struct SearchReport {
  std::vector<std::string> query;
  Names answer;
  Names expected;
  std::string s_term;
  std::size_t x_terms = 0;
  std::vector<RowReport> rows;
  std::vector<std::string> beyond;  // what showed of its keywords, beyond the function

  // The paper's function, with a timestamp for each batch.
  std::map<std::string, std::multiset<std::size_t>> time_db;
  std::vector<std::size_t> upd;
  std::optional<Label> s_term_label;

  std::optional<CorrectedLeakage::Search> allowed;  // under the corrected function only
  std::optional<CorrectedLeakage::Search> seen;     // if the view is aligned
};

struct FalsePositive {
  std::size_t search = 0;
  std::size_t row = 0;
};

struct Report {
  Subject subject;
  scheme::Profile profile = scheme::Profile::repaired;
  LeakageFunction leakage = LeakageFunction::corrected;
  bool is_compared = false;  // with the other profiles, against the paper's claims
  std::uint64_t seed = 0;
  std::size_t batches = 0;
  std::size_t triples = 0;
  Chances chances;
  std::vector<SearchReport> searches;

  /// Wrong answers, and what the view holds beyond the corrected function.
  Findings failures;
  /// What the view holds beyond the paper's function and within the corrected one.
  Findings declared;
  /// The cases of `declared` that break forward privacy or pair privacy.
  Findings consequences;
  std::vector<FalsePositive> false_positives;
  std::size_t facts_confirmed = 0;
  std::size_t facts_unconfirmed = 0;  // which a Bloom filter's error explains
  std::string stopped;                // why the history was not run to its end
  bool is_aligned = false;            // the view has the history's batches, searches and rows
  bool was_simulated = false;

  /// What counts against the chosen leakage function.
  [[nodiscard]] Findings findings() const {
    Findings all = failures;
    if (leakage == LeakageFunction::paper) all.insert(all.end(), declared.begin(), declared.end());
    return all;
  }
  /// What only the corrected function gives, if that is the chosen one.
  [[nodiscard]] Findings admitted() const {
    return leakage == LeakageFunction::corrected ? declared : Findings{};
  }
};

}  // namespace espcks::audit
