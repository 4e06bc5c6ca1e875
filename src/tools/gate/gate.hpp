#pragma once

#include "tools/gate/shrink/shrink.hpp"

/// `espcks gate`: it selects cases, runs each alone, and holds the results to a list of known
/// failures. See spec/drivers.md.
namespace espcks::audit {

/// In a glob, * matches any text, slashes too.
bool matches_any(const std::string& name, const Words& globs);

/// The glob that matches just this name.
std::string glob_for(const std::string& name);

/// The cases whose name or group matches one of the globs, or all if there is none. Throws if a
/// glob matches nothing.
std::vector<Case> select_cases(std::vector<Case> cases, const Words& globs);

/// One name or glob a line, with # for comments. A line that matches none of `cases`, and no
/// built-in case under any profile, is an error, since the list would be stale.
Words parse_known_failing(std::string_view text, const std::vector<Case>& cases);

/// The target, with the case's saved settings.
Target target_for(const Case& one, Target target);

enum class CaseStatus : std::uint8_t { pass, fail, known, skipped };

/// What the gate says of one case.
struct CaseReport {
  std::string name;
  CaseStatus status = CaseStatus::pass;
  double seconds = 0;
  std::string message;        // why it failed or was skipped
  std::string details;        // further lines of evidence
  std::string end_of_stderr;  // of a driver that failed
};

struct FailedCase {
  CaseResult result;
  Target target;
};

struct GateReport {
  scheme::Profile profile = scheme::Profile::repaired;
  std::uint64_t seed = 0;
  std::vector<CaseReport> cases;
  std::string error;          // why the gate could not run, or could not go on
  std::string end_of_stderr;  // of a driver that could not start
  /// The first failure that can be made smaller. Small cases run first, so it is the smallest.
  std::optional<FailedCase> to_shrink;

  [[nodiscard]] std::size_t count(CaseStatus status) const {
    return static_cast<std::size_t>(std::ranges::count(cases, status, &CaseReport::status));
  }
};

struct GatePolicy {
  Words known_failing;
  bool fails_fast = false;
  std::function<void(const CaseReport&)> on_failure;  // as soon as it is known
  /// The end of what the drivers have written to stderr since the last call.
  std::function<std::string()> take_stderr;
};

GateReport run_gate(const std::vector<Case>& cases, const Target& target,
                    const GatePolicy& options);

SmallCase shrink_case(const FailedCase& failure, std::chrono::seconds time);

// In render.cpp. `repeat` gives the command that runs one case again.
using RepeatCommand = std::function<std::string(const std::string& name)>;
std::string render_failure(const CaseReport& result, const RepeatCommand& repeat);
std::string render_total(const GateReport& report);
std::string render_json(const GateReport& report, const RepeatCommand& repeat);
std::string render_junit(const GateReport& report, const RepeatCommand& repeat);

}  // namespace espcks::audit
