#include "audit/gate/suite/runner.hpp"

#include <fnmatch.h>

#include "support/text.hpp"

namespace espcks::audit {
namespace {

using Result = CaseResult::Kind;

/// A command that hangs in this many cases would probably hang in all, each for a whole timeout.
constexpr std::size_t kMostTimeouts = 3;

bool matches_some_case(const std::string& glob, const std::vector<GateCase>& cases) {
  return std::ranges::any_of(cases,
                             [&](const GateCase& one) { return matches_any(one.name, {glob}); });
}

std::string evidence_with_citation(const Finding& finding) {
  return concat(finding.evidence, " [", citation_of(finding), "]");
}

/// The first finding is the message, since later ones may follow from it.
void describe_failure(const CaseRun& run, CaseResult& result) {
  result.message =
      run.findings.empty() ? run.outcome.why_stopped : evidence_with_citation(run.findings.front());
  if (run.findings.empty()) return;
  const auto& departure = run.findings.front().departure;
  // For these two fields the message has named both values, and their bytes would only confuse.
  const bool is_named = departure && (departure->field == "type" || departure->field == "s-term");
  if (departure && !is_named && departure->expected != departure->received) {
    const auto shown = [](const Bytes& bytes) { return bytes.empty() ? "nothing" : to_hex(bytes); };
    result.details = concat("expected ", shown(departure->expected), "\nreceived ",
                            shown(departure->received), "\n");
  }
  if (run.findings.size() > 1)
    result.details += concat("and ", counted(run.findings.size() - 1, "more finding"), "\n");
}

class Runner {
 public:
  Runner(const GateTarget& target, const RunnerOptions& options)
      : target_(target),
        options_(options),
        report_{.profile = target.profile, .seed = target.settings.seed} {}

  GateReport run(const std::vector<GateCase>& cases) {
    report_.error = try_to_start(parties_of(cases)).why_stopped;
    for (const GateCase& one : cases) {
      target_.settings.workers.report("running cases", report_.cases.size(), cases.size());
      const std::string why_not = why_to_stop();
      report_.cases.push_back(why_not.empty() ? run_case(one)
                                              : CaseResult{one.name, Result::skipped, 0, why_not});
      if (report_.cases.back().kind == Result::fail && options_.on_failure)
        options_.on_failure(report_.cases.back());
    }
    return std::move(report_);
  }

 private:
  /// The target, without a command that none of the cases needs.
  [[nodiscard]] GateTarget parties_of(const std::vector<GateCase>& cases) const {
    GateTarget needed = target_;
    if (std::ranges::none_of(cases, &GateCase::is_for_client)) needed.client = nullptr;
    if (std::ranges::all_of(cases, &GateCase::is_for_client)) needed.server = nullptr;
    return needed;
  }

  [[nodiscard]] std::string why_to_stop() const {
    if (!report_.error.empty()) return "the gate could not run";
    if (options_.fails_fast && report_.count(Result::fail) > 0) return "an earlier case failed";
    return timeouts_ == kMostTimeouts ? concat(kMostTimeouts, " earlier cases timed out") : "";
  }

  CaseResult run_case(const GateCase& one) {
    const auto start = std::chrono::steady_clock::now();
    CaseRun run;
    try {
      one.run(target_, run);
    } catch (const Error& error) {
      run.outcome = {Outcome::Kind::could_not_run, error.what()};
    }
    const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
    CaseResult result{.name = one.name, .seconds = time.count()};
    judge(std::move(run), result);
    return result;
  }

  void judge(CaseRun run, CaseResult& result) {
    const bool is_listed = matches_any(result.name, options_.known_failing);
    if (run.outcome.kind == Outcome::Kind::could_not_run) {
      report_.error = concat("in ", result.name, ": ", run.outcome.why_stopped);
      result.kind = Result::skipped;
      result.message = run.outcome.why_stopped;
    } else if (run.has_failed()) {
      result.kind = is_listed ? Result::known : Result::fail;
      describe_failure(run, result);
      if (is_listed) return;
      if (run.outcome.kind == Outcome::Kind::timed_out) ++timeouts_;
      if (!report_.to_shrink && run.can_shrink()) report_.to_shrink = std::move(run);
    } else if (!run.why_untried.empty()) {
      result.kind = Result::skipped;
      result.message = run.why_untried;
    } else if (is_listed) {
      result.kind = Result::fail;
      result.message = "it passes, but --known-failing lists it; take it out of that list";
    }
  }

  const GateTarget& target_;
  const RunnerOptions& options_;
  GateReport report_;
  std::size_t timeouts_ = 0;
};

}  // namespace

bool matches_any(const std::string& name, const Words& globs) {
  return std::ranges::any_of(globs, [&](const std::string& glob) {
    return ::fnmatch(glob.c_str(), name.c_str(), 0) == 0;
  });
}

std::vector<GateCase> select_cases(std::vector<GateCase> cases, const Words& globs) {
  for (const std::string& glob : globs) {
    if (!matches_some_case(glob, cases)) {
      throw Error(concat("--run ", in_quotes(glob),
                         " selects no case for these commands and this profile; see --list"));
    }
  }
  std::erase_if(
      cases, [&](const GateCase& one) { return !globs.empty() && !matches_any(one.name, globs); });
  return cases;
}

Words parse_known_failing(std::string_view text) {
  // `paper` has every case that `repaired` has.
  std::vector<GateCase> all = gate_cases(scheme::Profile::paper);
  for (const char* name : {"workload", "replay"})
    std::ranges::move(cases_for(name, {}), std::back_inserter(all));
  Words globs;
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::string_view line = take_line(text);
    const std::string glob(trimmed(line.substr(0, line.find('#'))));
    if (glob.empty()) continue;
    if (glob.find('\0') != std::string::npos || !matches_some_case(glob, all))
      throw Error(concat("line ", number, ": ", in_quotes(glob), " matches no case; see --list"));
    globs.push_back(glob);
  }
  return globs;
}

GateReport run_gate(const std::vector<GateCase>& cases, const GateTarget& target,
                    const RunnerOptions& options) {
  return Runner(target, options).run(cases);
}

SmallCase shrink(const CaseRun& failure, const GateTarget& target, std::chrono::seconds time) {
  const Report report{.profile = target.profile,
                      .gates_conformance = true,
                      .failures = failure.findings,
                      .outcome = failure.outcome};
  const bool is_of_server = !failure.server_failure.requests.empty();
  const ExternalParties party{.client = is_of_server ? nullptr : target.client,
                              .server = is_of_server ? target.server : nullptr};
  Settings settings = target.settings;
  settings.gates_conformance = true;
  return shrink(report, failure.server_failure, failure.workload, party, settings, time);
}

}  // namespace espcks::audit
