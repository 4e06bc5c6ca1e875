// What `gate` prints and writes.
#include <nlohmann/json.hpp>

#include <cmath>

#include "audit/gate/suite/runner.hpp"
#include "audit/profiles.hpp"
#include "audit/report/junit.hpp"
#include "audit/version.hpp"
#include "support/text.hpp"

namespace espcks::audit {
namespace {

using Json = nlohmann::json;
using Result = CaseResult::Kind;

std::string_view result_name(Result result) {
  return std::array{"pass", "fail", "known", "skipped"}.at(static_cast<std::size_t>(result));
}

double rounded_to_milliseconds(double seconds) { return std::round(1000 * seconds) / 1000; }

std::string time_attribute(double seconds) {
  const auto milliseconds = std::lround(1000 * seconds);
  return concat(" time=\"", milliseconds / 1000, ".", concat(1000 + milliseconds % 1000).substr(1),
                "\"");
}

std::string junit_case(const CaseResult& result, const RepeatCommand& repeat) {
  const std::string start = concat("<testcase classname=\"espcks.gate\" name=\"",
                                   as_xml(result.name), "\"", time_attribute(result.seconds));
  const std::string message = as_xml(result.message);
  if (result.kind == Result::pass) return start + "/>\n";
  if (result.kind != Result::fail) {
    return concat(start, "><skipped message=\"",
                  result.kind == Result::known ? "known to fail: " : "", message,
                  "\"/></testcase>\n");
  }
  return concat(start, "><failure message=\"", message, "\">", message, "\n", result.details,
                "To repeat: ", as_xml(repeat(result.name)), "\n</failure></testcase>\n");
}

}  // namespace

std::string render_failure(const CaseResult& result, const RepeatCommand& repeat) {
  std::string text = concat("FAIL ", result.name, ": ", printable(result.message), "\n");
  for (const std::string_view line : split_at(result.details, "\n"))
    text += concat("  ", line, "\n");
  return concat(text, "  To repeat: ", repeat(result.name), "\n");
}

std::string render_total(const GateReport& report) {
  std::string text;
  const auto passed_randomness = [](const CaseResult& result) {
    return result.kind == Result::pass && result.name.starts_with("client/randomness/");
  };
  if (std::ranges::any_of(report.cases, passed_randomness)) {
    text +=
        "The cases on randomness see only bias and repeats. A weak generator, such as Math.random, "
        "would pass them too.\n";
  }
  std::map<std::string, std::size_t> skipped;
  for (const CaseResult& result : report.cases) {
    if (result.kind == Result::skipped) ++skipped[result.message];
  }
  for (const auto& [why, count] : skipped)
    text += concat("Skipped ", counted(count, "case"), ": ", printable(why), ".\n");
  return concat(text, counted(report.cases.size(), "case"), ": ", report.count(Result::pass),
                " passed, ", report.count(Result::fail), " failed, ", report.count(Result::known),
                " known to fail, ", report.count(Result::skipped), " skipped.\nProfile ",
                name_of(report.profile), ", seed ", report.seed, ", ", version_and_commit(), ".\n");
}

std::string render_json(const GateReport& report, const RepeatCommand& repeat) {
  Json json{{"version", program_version()},
            {"commit", program_commit()},
            {"profile", name_of(report.profile)},
            {"seed", report.seed},
            {"stopped", report.error.empty() ? Json() : Json(printable(report.error))},
            {"cases", Json::array()}};
  for (const CaseResult& result : report.cases) {
    json["cases"].push_back(
        {{"name", result.name},
         {"result", result_name(result.kind)},
         {"seconds", rounded_to_milliseconds(result.seconds)},
         {"message", result.message.empty() ? Json() : Json(printable(result.message))},
         {"repeat", result.kind == Result::fail ? Json(repeat(result.name)) : Json()}});
  }
  return json.dump(2, ' ', /*ensure_ascii=*/true) + "\n";
}

std::string render_junit(const GateReport& report, const RepeatCommand& repeat) {
  const std::size_t errors = report.error.empty() ? 0 : 1;
  double seconds = 0;
  std::string cases;
  for (const CaseResult& result : report.cases) {
    seconds += result.seconds;
    cases += junit_case(result, repeat);
  }
  if (errors > 0) {
    const std::string message = as_xml(report.error);
    cases += concat("<testcase classname=\"espcks.gate\" name=\"run\"", time_attribute(0),
                    "><error message=\"", message, "\">", message, "</error></testcase>\n");
  }
  return concat(junit_start("gate"), "<testsuite name=\"espcks.gate.", name_of(report.profile),
                "\" tests=\"", report.cases.size() + errors, "\" failures=\"",
                report.count(Result::fail), "\" errors=\"", errors, "\" skipped=\"",
                report.count(Result::known) + report.count(Result::skipped), "\"",
                time_attribute(seconds), ">\n<properties>", junit_properties_of_run(report.seed),
                "</properties>\n", cases, "</testsuite>\n</testsuites>\n");
}

}  // namespace espcks::audit
