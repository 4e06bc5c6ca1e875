#pragma once

#include "leakage/compare.hpp"
#include "leakage/history/exercised_claims.hpp"
#include "leakage/outcome.hpp"

/// The result of an audit, as plain data. verdict.hpp judges the paper's claims by it, and
/// tools/report writes it as text, JSON, JUnit or HTML.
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

struct Report {
  Subject subject;
  scheme::Profile profile = scheme::Profile::repaired;
  LeakageFunction leakage = LeakageFunction::corrected;
  bool is_compared = false;        // with the other profiles, against the paper's claims
  bool gates_conformance = false;  // what a right implementation shows too does not count
  std::uint64_t seed = 0;
  std::shared_ptr<const Plaintext> plaintext = std::make_shared<Plaintext>();
  ExercisedClaims exercised;
  std::vector<Answer> answers;  // of the searches that were reached
  Comparison comparison;

  /// Every finding but the declared leaks: wrong answers, departures from the manual, values that
  /// are not random, and what the view holds beyond the corrected function.
  Findings failures;
  /// What the view holds beyond the paper's function and within the corrected one.
  Findings declared;
  std::vector<RowIndex> false_positives;
  std::size_t facts_unconfirmed = 0;  // the false facts that a Bloom filter's error explains
  Outcome outcome;
  std::size_t unread_files = 0;  // of the documents that the workload was to be made from
  bool is_aligned = false;       // the view has the history's batches, searches and rows
  bool was_simulated = false;
  Words too_small;             // the statistical tests that had too few values to fail
  std::string varying_frames;  // how frames such as Hello differ between steps, if they do
  /// One fact of each type that the corrected function allows in this history, and that a variant's
  /// view did not show.
  std::vector<Fact> not_shown;

  [[nodiscard]] const History& history() const { return plaintext->history; }
  [[nodiscard]] const PlainIndex& index() const { return plaintext->index; }
  [[nodiscard]] Names answer_to(std::size_t search) const {
    return history().names_of(answers.at(search));
  }
  [[nodiscard]] bool is_wrong(std::size_t search) const {
    return answer_to(search) != history().searches[search].expected;
  }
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
    if (leakage == LeakageFunction::paper) append(all, declared);
    return all;
  }
  /// Whether one of the failures fails the audit. The gate excuses those that a right
  /// implementation has too, and under `repaired` there are none of those.
  [[nodiscard]] bool fails_audit(const Finding& failure) const {
    if (!gates_conformance || profile == scheme::Profile::repaired) return true;
    return departs(failure) || failure.kind == FindingKind::not_random || failure.is_clients_fault;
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
