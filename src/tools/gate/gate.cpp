#include "tools/gate/gate.hpp"

#include <fnmatch.h>

#include "scheme/crypto/seeded_random.hpp"
#include "tools/common/process.hpp"
#include "tools/gate/player.hpp"

namespace espcks::audit {
namespace {

/// A command that hangs in this many cases would probably hang in all, each for a whole timeout.
constexpr std::size_t kMostTimeouts = 3;

constexpr std::string_view kCancelled = "the run was cancelled";
constexpr std::string_view kStaleListing =
    "it passes, but --known-failing lists it; take it out of that list";

bool is_group_listed(const Case& one, const Words& globs) {
  return !one.group.empty() && matches_any(one.group, globs);
}

bool is_listed(const Case& one, const Words& globs) {
  return matches_any(one.name, globs) || is_group_listed(one, globs);
}

bool matches_some_case(const std::string& glob, const std::vector<Case>& cases) {
  return std::ranges::any_of(cases, [&](const Case& one) { return is_listed(one, {glob}); });
}

std::string evidence_with_citation(const Finding& finding) {
  return concat(finding.evidence, " [", citation_of(finding), "]");
}

/// The first finding is the message, since later ones may follow from it.
void describe_failure(const RecordedRun& run, CaseReport& result) {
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

/// Whether each driver that a case needs gets through a Setup. If not, no case could show anything.
Outcome try_to_start(const std::vector<Case>& cases, const Target& usual) {
  for (const Tested tested : {Tested::client, Tested::server}) {
    const auto first = std::ranges::find(cases, tested, &Case::tested);
    if (first == cases.end()) continue;
    const Target target = target_for(*first, usual);
    Findings unused;
    Departures departures(unused);
    ServerPair servers({tested == Tested::server ? target.server : nullptr, departures});
    crypto::SeededRandom random(target.settings.seed, "start");
    const PlayedStep played =
        Player({.client = tested == Tested::client ? target.client : nullptr}, servers, random, {})
            .setup(target.profile, capacity_for(target.profile, 1));
    // A driver that fails after its first request has started, so the cases can say what is wrong.
    if (played.outcome.is_error() && played.exchanges.empty())
      return with_place(played.outcome, "at its start");
  }
  return {};
}

class Gate {
 public:
  Gate(const Target& target, const GatePolicy& options)
      : target_(target),
        options_(options),
        report_{.profile = target.profile, .seed = target.settings.seed} {}

  GateReport run(const std::vector<Case>& cases) {
    report_.error = try_to_start(cases, target_).why_stopped;
    if (const std::string said = options_.take_stderr(); !report_.error.empty())
      report_.end_of_stderr = said;
    for (const Case& one : cases) {
      target_.settings.workers.report("running cases", report_.cases.size(), cases.size());
      const std::string why_not = why_to_stop();
      CaseReport& result = report_.cases.emplace_back(
          why_not.empty() ? run_case(one) : CaseReport{one.name, CaseStatus::skipped, 0, why_not});
      if (ends_a_listed_group_that_passes(one)) {
        result.status = CaseStatus::fail;
        result.message = concat("it is the last part of ", one.group, ", and ", kStaleListing);
      }
      if (result.status == CaseStatus::fail && options_.on_failure) options_.on_failure(result);
    }
    if (is_cancelled()) report_.error = kCancelled;
    if (report_.error.empty() && report_.count(CaseStatus::skipped) == cases.size())
      report_.error = "every case was skipped, so this run shows nothing";
    return std::move(report_);
  }

 private:
  [[nodiscard]] std::string why_to_stop() const {
    if (is_cancelled()) return std::string(kCancelled);
    if (!report_.error.empty()) return "the gate could not run";
    if (options_.fails_fast && report_.count(CaseStatus::fail) > 0) return "an earlier case failed";
    return timeouts_ == kMostTimeouts ? concat(kMostTimeouts, " earlier cases timed out") : "";
  }

  /// A group is known to fail as long as one of its parts does. This is asked after each case.
  bool ends_a_listed_group_that_passes(const Case& one) {
    if (report_.cases.back().status != CaseStatus::pass ||
        !is_group_listed(one, options_.known_failing))
      return false;
    return ++passed_in_group_[one.group] ==
           std::ranges::count(gate_cases(target_.profile), one.group, &Case::group);
  }

  CaseReport run_case(const Case& one) {
    const auto start = std::chrono::steady_clock::now();
    CaseResult found = run_cases({one}, target_for(one, target_));
    const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
    const std::string said = options_.take_stderr();
    // The signal may have reached the driver too, so what became of it is no verdict.
    if (is_cancelled())
      return {one.name, CaseStatus::skipped, time.count(), std::string(kCancelled)};
    CaseReport result{.name = one.name, .seconds = time.count()};
    if (found.has_failed()) result.end_of_stderr = said;
    judge(one, std::move(found), result);
    return result;
  }

  void judge(const Case& one, CaseResult found, CaseReport& result) {
    const RecordedRun& run = found.run;
    const Words& known = options_.known_failing;
    if (run.outcome.ending == Ending::could_not_run) {
      report_.error = concat("in ", result.name, ": ", run.outcome.why_stopped);
      result.status = CaseStatus::skipped;
      result.message = run.outcome.why_stopped;
    } else if (found.has_failed()) {
      result.status = is_listed(one, known) ? CaseStatus::known : CaseStatus::fail;
      describe_failure(run, result);
      if (result.status == CaseStatus::known) return;
      if (run.outcome.ending == Ending::timed_out) ++timeouts_;
      const bool can_shrink = !found.workload.empty() || !found.requests.empty();
      if (!report_.to_shrink && can_shrink)
        report_.to_shrink = FailedCase{std::move(found), target_for(one, target_)};
    } else if (!found.why_untried.empty()) {
      result.status = CaseStatus::skipped;
      result.message = found.why_untried;
    } else if (is_listed(one, known) && !is_group_listed(one, known)) {
      result.status = CaseStatus::fail;
      result.message = kStaleListing;
    }
  }

  const Target& target_;
  const GatePolicy& options_;
  GateReport report_;
  std::size_t timeouts_ = 0;
  std::map<std::string, std::ptrdiff_t> passed_in_group_;
};

}  // namespace

bool matches_any(const std::string& name, const Words& globs) {
  return std::ranges::any_of(globs, [&](const std::string& glob) {
    return ::fnmatch(glob.c_str(), name.c_str(), 0) == 0;
  });
}

std::string glob_for(const std::string& name) {
  std::string glob;
  for (const char c : name) {
    if (std::string_view("*?[\\").find(c) != std::string_view::npos) glob += '\\';
    glob += c;
  }
  return glob;
}

std::vector<Case> select_cases(std::vector<Case> cases, const Words& globs) {
  for (const std::string& glob : globs) {
    if (!matches_some_case(glob, cases)) {
      throw Error(concat("--run ", in_quotes(glob),
                         " selects no case for these commands and this profile; see --list"));
    }
  }
  std::erase_if(cases, [&](const Case& one) { return !globs.empty() && !is_listed(one, globs); });
  return cases;
}

Words parse_known_failing(std::string_view text, const std::vector<Case>& cases) {
  // `paper` has every case that `repaired` has.
  std::vector<Case> all = gate_cases(scheme::Profile::paper);
  for (const char* name : {"workload", "replay"})
    all.insert(all.end(),
               {workload_case(name, Tested::client, {}), workload_case(name, Tested::server, {})});
  all.insert(all.end(), cases.begin(), cases.end());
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

Target target_for(const Case& one, Target target) {
  target.profile = one.saved.profile.value_or(target.profile);
  target.settings.seed = one.saved.seed.value_or(target.settings.seed);
  return target;
}

GateReport run_gate(const std::vector<Case>& cases, const Target& target,
                    const GatePolicy& options) {
  return Gate(target, options).run(cases);
}

SmallCase shrink_case(const FailedCase& failure, std::chrono::seconds time) {
  const Target& target = failure.target;
  return shrink(
      failure.result, target, time, [&](const Workload& workload, LaterStarts later_starts) {
        return run_cases({workload_case("replay", Tested::client, workload, later_starts)}, target);
      });
}

}  // namespace espcks::audit
