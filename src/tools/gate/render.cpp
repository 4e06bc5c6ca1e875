// What `gate` prints and writes.
#include <nlohmann/json.hpp>

#include <cmath>

#include "leakage/parties/profiles.hpp"
#include "support/text.hpp"
#include "tools/gate/gate.hpp"
#include "tools/report/junit.hpp"
#include "tools/report/version.hpp"

namespace espcks::audit {
namespace {

using Json = nlohmann::json;

std::string_view result_name(CaseStatus result) {
  return std::array{"pass", "fail", "known", "skipped"}.at(static_cast<std::size_t>(result));
}

double rounded_to_milliseconds(double seconds) { return std::round(1000 * seconds) / 1000; }

/// The evidence below a failure's message, in lines.
std::string details_of(const std::string& details, std::string_view end_of_stderr) {
  std::string text = details;
  if (!trimmed(end_of_stderr).empty()) text += "The driver's stderr ends with:\n";
  for (const std::string_view line : split_at(trimmed(end_of_stderr), "\n"))
    text += concat("  ", printable(line), "\n");
  return text;
}

Json text_or_null(const std::string& text) {
  return text.empty() ? Json() : Json(as_json_text(text));
}

JunitCase junit_case(const CaseReport& result, const RepeatCommand& repeat) {
  JunitCase test{.name = result.name, .message = result.message, .seconds = result.seconds};
  if (result.status == CaseStatus::fail) {
    test.result = JunitCase::Result::failure;
    test.details =
        concat(printable(result.message), "\n", details_of(result.details, result.end_of_stderr),
               "To repeat: ", repeat(result.name), "\n");
  } else if (result.status != CaseStatus::pass) {
    test.result = JunitCase::Result::skipped;
    if (result.status == CaseStatus::known) test.message.insert(0, "known to fail: ");
  }
  return test;
}

}  // namespace

std::string render_failure(const CaseReport& result, const RepeatCommand& repeat) {
  std::string text = concat("FAIL ", result.name, ": ", printable(result.message), "\n");
  const std::string details = details_of(result.details, result.end_of_stderr);
  for (const std::string_view line : split_at(details, "\n")) text += concat("  ", line, "\n");
  return concat(text, "  To repeat: ", repeat(result.name), "\n");
}

std::string render_total(const GateReport& report) {
  std::string text;
  const auto passed_randomness = [](const CaseReport& result) {
    return result.status == CaseStatus::pass && result.name.starts_with("client/randomness/");
  };
  if (std::ranges::any_of(report.cases, passed_randomness)) {
    text +=
        "The cases on randomness see only bias and repeats. A weak generator, such as Math.random, "
        "would pass them too.\n";
  }
  std::map<std::string, std::size_t> skipped;
  for (const CaseReport& result : report.cases) {
    if (result.status == CaseStatus::skipped) ++skipped[result.message];
  }
  for (const auto& [why, count] : skipped)
    text += concat("Skipped ", counted(count, "case"), ": ", printable(why), ".\n");
  return concat(text, counted(report.cases.size(), "case"), ": ", report.count(CaseStatus::pass),
                " passed, ", report.count(CaseStatus::fail), " failed, ",
                report.count(CaseStatus::known), " known to fail, ",
                report.count(CaseStatus::skipped), " skipped.\nProfile ", name_of(report.profile),
                ", seed ", report.seed, ", ", version_and_commit(), ".\n");
}

std::string render_json(const GateReport& report, const RepeatCommand& repeat) {
  Json json{{"version", program_version()},
            {"commit", program_commit()},
            {"profile", name_of(report.profile)},
            {"seed", report.seed},
            {"stopped", report.error.empty() ? Json() : Json(printable(report.error))},
            {"stderr", text_or_null(report.end_of_stderr)},
            {"cases", Json::array()}};
  for (const CaseReport& result : report.cases) {
    json["cases"].push_back(
        {{"name", result.name},
         {"result", result_name(result.status)},
         {"seconds", rounded_to_milliseconds(result.seconds)},
         {"message", result.message.empty() ? Json() : Json(printable(result.message))},
         {"stderr", text_or_null(result.end_of_stderr)},
         {"repeat", result.status == CaseStatus::fail ? Json(repeat(result.name)) : Json()}});
  }
  return json.dump(2, ' ', /*ensure_ascii=*/true) + "\n";
}

std::string render_junit(const GateReport& report, const RepeatCommand& repeat) {
  const std::string name = concat("espcks.gate.", name_of(report.profile));
  JunitSuite suite{name, name, report.seed};
  for (const CaseReport& result : report.cases) suite.cases.push_back(junit_case(result, repeat));
  if (!report.error.empty())
    suite.cases.push_back({"run", JunitCase::Result::error, report.error,
                           details_of(printable(report.error) + "\n", report.end_of_stderr)});
  return junit_of("gate", {suite});
}

}  // namespace espcks::audit
