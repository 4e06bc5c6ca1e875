#pragma once

#include <optional>

#include "audit/finding.hpp"
#include "audit/history/exercised_claims.hpp"
#include "audit/history/leakage_functions.hpp"
#include "audit/outcome.hpp"
#include "support/text.hpp"

/// The result of an audit, and its outputs.
///
/// A `Report` is plain data. claims.hpp turns its findings into a verdict on each of the paper's
/// claims, and render.hpp writes it as text, JSON, JUnit or HTML. page.hpp is what the text and the
/// HTML of all the commands are written on.
namespace espcks::audit {

/// What was audited. With none of these, it was our own parties.
struct Subject {
  bool is_trace = false;
  bool has_client_command = false;
  bool has_server_command = false;
  bool is_variant = false;       // the client is judged by its view and its answers alone
  bool is_conversation = false;  // the server got saved requests, and there is no history
  bool has_mutations = false;    // the server also got mutated requests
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

struct Report {
  Subject subject;
  scheme::Profile profile = scheme::Profile::repaired;
  LeakageFunction leakage = LeakageFunction::corrected;
  bool is_compared = false;        // with the other profiles, against the paper's claims
  bool gates_conformance = false;  // what a right implementation shows too does not count
  std::uint64_t seed = 0;
  std::size_t batches = 0;
  std::size_t triples = 0;
  ExercisedClaims exercised;
  std::vector<SearchReport> searches;

  /// Every finding but the declared leaks: wrong answers, departures from the manual, values that
  /// are not random, and what the view holds beyond the corrected function.
  Findings failures;
  /// What the view holds beyond the paper's function and within the corrected one.
  Findings declared;
  /// The cases of `declared` that break forward privacy or pair privacy.
  Findings declared_claim_violations;
  std::vector<RowIndex> false_positives;
  std::size_t facts_confirmed = 0;
  std::size_t facts_unconfirmed = 0;  // which a Bloom filter's error explains
  Outcome outcome;
  std::size_t unread_files = 0;  // of the documents that the workload was to be made from
  bool is_aligned = false;       // the view has the history's batches, searches and rows
  bool was_simulated = false;

  /// What went wrong that is no finding, and gives exit 2. Empty if nothing did.
  [[nodiscard]] std::string error() const {
    if (outcome.is_error()) return outcome.why_stopped;
    return unread_files == 0 ? "" : counted(unread_files, "file") + " could not be read";
  }
  [[nodiscard]] std::string why_stopped() const {
    return outcome.has_stopped() ? outcome.why_stopped : error();
  }
  /// What counts against the chosen leakage function.
  [[nodiscard]] Findings findings() const {
    Findings all = failures;
    if (leakage == LeakageFunction::paper) all.insert(all.end(), declared.begin(), declared.end());
    return all;
  }
  /// Whether one of the failures fails the audit. The gate excuses those that a right
  /// implementation has too, and under `repaired` there are none of those.
  [[nodiscard]] bool fails_audit(const Finding& failure) const {
    if (!gates_conformance || profile == scheme::Profile::repaired) return true;
    return departs(failure) || failure.kind == Kind::not_random || failure.is_clients_fault;
  }
  /// The findings that give exit 1.
  [[nodiscard]] Findings counted_findings() const {
    Findings all = gates_conformance ? failures : findings();
    std::erase_if(all, [this](const Finding& finding) { return !fails_audit(finding); });
    return all;
  }
  /// What only the corrected function gives, if that is the chosen one.
  [[nodiscard]] Findings declared_to_show() const {
    return leakage == LeakageFunction::corrected ? declared : Findings{};
  }
};

}  // namespace espcks::audit
