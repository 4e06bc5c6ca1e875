#pragma once

#include "tools/gate/shrink/shrink.hpp"

/// `espcks gate`: it selects cases, runs each alone, and holds the results to a list of known
/// failures. See spec/drivers.md.
namespace espcks::audit {

/// In a glob, * matches any text, slashes too.
bool matches_any(const std::string& name, const Words& globs);

/// The cases that match one of the globs, or all if there is none. Throws if a glob matches
/// nothing.
std::vector<Case> select_cases(std::vector<Case> cases, const Words& globs);

/// One name or glob a line, with # for comments. A line that matches no case under any profile is
/// an error, since the list would be stale.
Words parse_known_failing(std::string_view text);

enum class CaseStatus : std::uint8_t { pass, fail, known, skipped };

/// What the gate says of one case.
struct CaseReport {
  std::string name;
  CaseStatus status = CaseStatus::pass;
  double seconds = 0;
  std::string message;  // why it failed or was skipped
  std::string details;  // further lines of evidence
};

struct GateReport {
  scheme::Profile profile = scheme::Profile::repaired;
  std::uint64_t seed = 0;
  std::vector<CaseReport> cases;
  std::string error;  // why the gate could not run, or could not go on
  /// The first failure that can be made smaller. Small cases run first, so it is the smallest.
  std::optional<CaseResult> to_shrink;

  [[nodiscard]] std::size_t count(CaseStatus status) const {
    return static_cast<std::size_t>(std::ranges::count(cases, status, &CaseReport::status));
  }
};

struct GatePolicy {
  Words known_failing;
  bool fails_fast = false;
  std::function<void(const CaseReport&)> on_failure;  // as soon as it is known
};

GateReport run_gate(const std::vector<Case>& cases, const Target& target,
                    const GatePolicy& options);

SmallCase shrink_case(const CaseResult& failure, const Target& target, std::chrono::seconds time);

// In render.cpp. `repeat` gives the command that runs one case again.
using RepeatCommand = std::function<std::string(const std::string& name)>;
std::string render_failure(const CaseReport& result, const RepeatCommand& repeat);
std::string render_total(const GateReport& report);
std::string render_json(const GateReport& report, const RepeatCommand& repeat);
std::string render_junit(const GateReport& report, const RepeatCommand& repeat);

}  // namespace espcks::audit
