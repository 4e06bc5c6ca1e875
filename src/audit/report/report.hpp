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
  bool is_variant = false;       // the client is judged by its view and its answers alone
  bool is_conversation = false;  // the server got saved requests, and there is no history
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
  bool is_compared = false;        // with the other profiles, against the paper's claims
  bool gates_conformance = false;  // what a right implementation shows too does not count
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
  std::string error;                  // what gives exit 2, which is not a finding
  bool is_aligned = false;            // the view has the history's batches, searches and rows
  bool was_simulated = false;

  [[nodiscard]] const std::string& why_stopped() const { return stopped.empty() ? error : stopped; }
  /// What counts against the chosen leakage function.
  [[nodiscard]] Findings findings() const {
    Findings all = failures;
    if (leakage == LeakageFunction::paper) all.insert(all.end(), declared.begin(), declared.end());
    return all;
  }
  /// Whether one of the failures fails the audit. Under `repaired`, a right implementation has
  /// none.
  [[nodiscard]] bool counts(const Finding& failure) const {
    return !gates_conformance || profile == scheme::Profile::repaired || departs(failure) ||
           failure.kind == Kind::not_random || !failure.is_erratum;
  }
  /// The findings that give exit 1.
  [[nodiscard]] Findings counted_findings() const {
    Findings all = gates_conformance ? failures : findings();
    std::erase_if(all, [this](const Finding& finding) { return !counts(finding); });
    return all;
  }
  /// What only the corrected function gives, if that is the chosen one.
  [[nodiscard]] Findings admitted() const {
    return leakage == LeakageFunction::corrected ? declared : Findings{};
  }
};

}  // namespace espcks::audit
