#include "tools/report/junit.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "support/text.hpp"
#include "tools/report/page.hpp"
#include "tools/report/version.hpp"

namespace espcks::audit {
namespace {

using Result = JunitCase::Result;

/// Unlike HTML, XML does not allow these two characters in any form.
std::string as_xml(std::string_view text) {
  return replaced(replaced(as_markup(text), "\uFFFE", "\uFFFD"), "\uFFFF", "\uFFFD");
}

std::string lines_as_xml(std::string_view lines) {
  std::string xml;
  while (!lines.empty()) xml += as_xml(take_line(lines)) + "\n";
  return xml;
}

std::string attribute(std::string_view name, const auto& value) {
  return concat(" ", name, "=\"", as_xml(concat(value)), "\"");
}

std::string time_attribute(double seconds) {
  const auto milliseconds = std::lround(1000 * seconds);
  return attribute("time",
                   concat(milliseconds / 1000, ".", concat(1000 + milliseconds % 1000).substr(1)));
}

std::string xml_of(const JunitCase& test, std::string_view class_name) {
  std::string inside;
  if (test.result != Result::passed) {
    const char* tag =
        std::array{"", "failure", "error", "skipped"}.at(static_cast<std::size_t>(test.result));
    // Many viewers show only the body.
    const bool needs_body = test.details.empty() && test.result != Result::skipped;
    inside =
        concat("<", tag, attribute("message", test.message), ">",
               lines_as_xml(needs_body ? printable(test.message) : test.details), "</", tag, ">");
  } else if (!test.message.empty()) {
    inside = concat("<system-out>", as_xml(test.message), "</system-out>");
  }
  return concat("<testcase", attribute("classname", class_name), attribute("name", test.name),
                time_attribute(test.seconds), ">", inside, "</testcase>\n");
}

std::string properties_of(const JunitSuite& suite) {
  if (!suite.seed) return "";
  const auto property = [](std::string_view name, const auto& value) {
    return concat("<property", attribute("name", name), attribute("value", value), "/>");
  };
  return concat("<properties>", property("seed", *suite.seed),
                property("version", program_version()), property("commit", program_commit()),
                suite.why_stopped.empty() ? "" : property("stopped", suite.why_stopped),
                "</properties>\n");
}

std::string xml_of(const JunitSuite& suite) {
  const auto count = [&](Result result) {
    return std::ranges::count(suite.cases, result, &JunitCase::result);
  };
  double seconds = 0;
  std::string cases;
  for (const JunitCase& test : suite.cases) {
    seconds += test.seconds;
    cases += xml_of(test, suite.class_name);
  }
  return concat("<testsuite", attribute("name", suite.name), attribute("tests", suite.cases.size()),
                attribute("failures", count(Result::failure)),
                attribute("errors", count(Result::error)),
                attribute("skipped", count(Result::skipped)), time_attribute(seconds), ">\n",
                properties_of(suite), cases, "</testsuite>\n");
}

}  // namespace

std::string junit_of(std::string_view command, const std::vector<JunitSuite>& suites) {
  std::string xml = junit_start(command);
  for (const JunitSuite& suite : suites) xml += xml_of(suite);
  return xml + "</testsuites>\n";
}

std::string junit_of_error(std::string_view command, std::string_view message) {
  const std::string name = concat("espcks.", command);
  const JunitCase run{"run", Result::error, std::string(message)};
  return junit_of(command, {{.name = name, .class_name = name, .cases = {run}}});
}

std::string junit_start(std::string_view command) {
  return concat("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"espcks ", command,
                "\">\n");
}

}  // namespace espcks::audit
