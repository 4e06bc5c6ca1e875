#include "leakage/parties/profiles.hpp"
#include "tools/report/junit.hpp"
#include "tools/report/render.hpp"
#include "tools/report/wording.hpp"

namespace espcks::audit {
namespace {

using Result = JunitCase::Result;

std::string details_of(const Findings& findings) {
  std::string text;
  for (const Finding& finding : findings) {
    text += concat(name_of(finding.kind), ", ", cases_of(finding), ": ",
                   printable(finding.evidence), " [", citation_of(finding), "]\n");
    if (const auto& departure = finding.departure) {
      text += concat("  expected ", to_hex(departure->expected), "\n  received ",
                     to_hex(departure->received), "\n");
    }
  }
  return text;
}

std::vector<JunitCase> test_cases_of(const Report& report) {
  // A comparison is meant to show the paper's failures, and exits with 0. So they are `skipped`.
  const Findings findings = report.is_compared ? Findings() : report.counted_findings();
  std::vector<JunitCase> cases;
  for (const Claim& claim : claims_of(report)) {
    const bool passes = claim.verdict == Verdict::no_finding || claim.verdict == Verdict::declared;
    const bool is_excused = claim.verdict == Verdict::fails && !claim.fails_audit;
    cases.push_back(
        {std::string(claim.name), passes ? Result::passed : Result::skipped,
         concat(words_for(claim.verdict), is_excused ? ", for any right implementation" : "", ": ",
                claim.evidence, " [", claim.citation, "]")});
    if (!claim.fails_audit || report.is_compared) continue;
    cases.back().result = Result::failure;
    cases.back().details = details_of(findings);
  }
  // What gives an exit code must show, even if no verdict is about it.
  const bool has_failure = std::ranges::count(cases, Result::failure, &JunitCase::result) > 0;
  if (!report.error().empty()) {
    cases.push_back({"run", Result::error, report.error()});
  } else if (!findings.empty() && !has_failure) {
    cases.push_back({"run", Result::failure, findings.front().evidence, details_of(findings)});
  }
  return cases;
}

}  // namespace

std::string render_junit(std::span<const Report> reports) {
  std::vector<JunitSuite> suites;
  for (const Report& report : reports) {
    const std::string name =
        concat("espcks.", name_of(report.profile), report.history().keyword_bound ? ".padded" : "");
    suites.push_back({name, name, report.seed, report.why_stopped(), test_cases_of(report)});
  }
  return junit_of("audit", suites);
}

}  // namespace espcks::audit
