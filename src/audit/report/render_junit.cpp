#include "audit/profiles.hpp"
#include "audit/report/junit.hpp"
#include "audit/report/render.hpp"
#include "support/text.hpp"

namespace espcks::audit {
namespace {

struct TestCase {
  std::string_view name;
  std::string_view result;  // an element's name, or none for a pass
  std::string message;
  std::string details;
};

std::string details_of(const Findings& findings) {
  std::string text;
  for (const Finding& finding : findings) {
    text += as_xml(concat(name_of(finding.kind), ", ", cases_of(finding), ": ", finding.evidence,
                          " [", citation_of(finding), "]"));
    if (const auto& departure = finding.departure) {
      text += concat("\n  expected ", to_hex(departure->expected), "\n  received ",
                     to_hex(departure->received));
    }
    text += "\n";
  }
  return text;
}

std::vector<TestCase> test_cases_of(const Report& report) {
  // A comparison is meant to show the paper's failures, and exits with 0. So they are `skipped`.
  const Findings findings = report.is_compared ? Findings() : report.counted_findings();
  std::vector<TestCase> cases;
  for (const Claim& claim : claims_of(report)) {
    const bool passes = claim.verdict == Verdict::no_finding || claim.verdict == Verdict::declared;
    const bool is_excused = claim.verdict == Verdict::fails && !claim.fails_audit;
    cases.push_back(
        {claim.name, passes ? "" : "skipped",
         concat(words_for(claim.verdict), is_excused ? ", for any right implementation" : "", ": ",
                claim.evidence, " [", claim.citation, "]")});
    if (!claim.fails_audit || report.is_compared) continue;
    cases.back().result = "failure";
    cases.back().details = details_of(findings);
  }
  // What gives an exit code must show, even if no verdict is about it.
  if (!report.error().empty()) {
    cases.push_back({"run", "error", report.error()});
  } else if (!findings.empty() && std::ranges::count(cases, "failure", &TestCase::result) == 0) {
    cases.push_back({"run", "failure", findings.front().evidence, details_of(findings)});
  }
  return cases;
}

std::string suite_of(const Report& report) {
  const std::vector<TestCase> cases = test_cases_of(report);
  const auto count = [&](const char* result) {
    return std::ranges::count(cases, result, &TestCase::result);
  };
  const std::string name = concat("espcks.", name_of(report.profile));
  std::string text =
      concat("<testsuite name=\"", name, "\" tests=\"", cases.size(), "\" failures=\"",
             count("failure"), "\" errors=\"", count("error"), "\" skipped=\"", count("skipped"),
             "\">\n<properties>", junit_properties_of_run(report.seed),
             report.why_stopped().empty() ? "" : junit_property("stopped", report.why_stopped()),
             "</properties>\n");
  for (const auto& [claim, result, message, details] : cases) {
    text += concat("<testcase classname=\"", name, "\" name=\"", claim, "\">",
                   result.empty() ? concat("<system-out>", as_xml(message), "</system-out>")
                                  : concat("<", result, " message=\"", as_xml(message), "\">",
                                           details, "</", result, ">"),
                   "</testcase>\n");
  }
  return text + "</testsuite>\n";
}

}  // namespace

std::string render_junit(std::span<const Report> reports) {
  std::string text = junit_start("audit");
  for (const Report& report : reports) text += suite_of(report);
  return text + "</testsuites>\n";
}

}  // namespace espcks::audit
