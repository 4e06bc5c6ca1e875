#pragma once

#include "audit/gate/shrink/shrink.hpp"
#include "audit/gate/suite/cases.hpp"

namespace espcks::audit {

/// In a glob, * matches any text, slashes too.
bool matches_any(const std::string& name, const Words& globs);

/// The cases that match one of the globs, or all if there is none. Throws if a glob matches
/// nothing.
std::vector<GateCase> select_cases(std::vector<GateCase> cases, const Words& globs);

/// One name or glob a line, with # for comments. A line that matches no case under any profile is
/// an error, since the list would be stale.
Words parse_known_failing(std::string_view text);

struct CaseResult {
  enum class Kind : std::uint8_t { pass, fail, known, skipped };

  std::string name;
  Kind kind = Kind::pass;
  double seconds = 0;
  std::string message;  // why it failed or was skipped
  std::string details;  // further lines of evidence
};

struct GateReport {
  scheme::Profile profile = scheme::Profile::repaired;
  std::uint64_t seed = 0;
  std::vector<CaseResult> cases;
  std::string error;  // why the gate could not run, or could not go on
  /// The first failure that can be made smaller. Small cases run first, so it is the smallest.
  std::optional<CaseRun> to_shrink;

  [[nodiscard]] std::size_t count(CaseResult::Kind kind) const {
    return static_cast<std::size_t>(std::ranges::count(cases, kind, &CaseResult::kind));
  }
};

struct RunnerOptions {
  Words known_failing;
  bool fails_fast = false;
  std::function<void(const CaseResult&)> on_failure;  // as soon as it is known
};

GateReport run_gate(const std::vector<GateCase>& cases, const GateTarget& target,
                    const RunnerOptions& options);

SmallCase shrink(const CaseRun& failure, const GateTarget& target, std::chrono::seconds time);

// In render.cpp. `repeat` gives the command that runs one case again.
using RepeatCommand = std::function<std::string(const std::string& name)>;
std::string render_failure(const CaseResult& result, const RepeatCommand& repeat);
std::string render_total(const GateReport& report);
std::string render_json(const GateReport& report, const RepeatCommand& repeat);
std::string render_junit(const GateReport& report, const RepeatCommand& repeat);

}  // namespace espcks::audit
