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
  Findings under_no_claim = findings;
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
    Findings own;
    std::ranges::copy_if(findings, std::back_inserter(own), claim.forbids);
    cases.back().details = details_of(own);
    std::erase_if(under_no_claim, claim.forbids);
  }
  // What gives an exit code must show, even if no verdict is about it.
  if (!report.error().empty()) {
    cases.push_back({"run", Result::error, report.error(),
                     printable(report.error()) + "\n" + details_of(under_no_claim)});
  } else if (!under_no_claim.empty()) {
    cases.push_back(
        {"run", Result::failure, under_no_claim.front().evidence, details_of(under_no_claim)});
  }
  return cases;
}

}  // namespace

std::string render_junit(std::span<const Report> reports, double seconds) {
  std::vector<JunitSuite> suites;
  for (const Report& report : reports) {
    const std::string name =
        concat("espcks.", name_of(report.profile), report.history().keyword_bound ? ".padded" : "");
    suites.push_back({name, name, report.seed, report.why_stopped(), test_cases_of(report)});
    std::vector<JunitCase>& cases = suites.back().cases;
    for (JunitCase& test : cases)
      test.seconds = seconds / static_cast<double>(reports.size() * cases.size());
  }
  return junit_of("audit", suites);
}

}  // namespace espcks::audit
