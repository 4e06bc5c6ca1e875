#pragma once

#include "audit/report/page.hpp"
#include "audit/version.hpp"
#include "support/text.hpp"

/// What the JUnit files of `audit` and `gate` have in common.
namespace espcks::audit {

/// Unlike HTML, XML does not allow these two characters in any form.
inline std::string as_xml(std::string_view text) {
  return replaced(replaced(as_markup(text), "\uFFFE", "\uFFFD"), "\uFFFF", "\uFFFD");
}

/// It says which command wrote the file.
inline std::string junit_start(std::string_view command) {
  return concat("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"espcks ", command,
                "\">\n");
}

/// The whole report of a command that gave no other.
inline std::string junit_of_error(std::string_view command, std::string_view message) {
  return concat(junit_start(command), "<testsuite name=\"espcks.", command,
                R"(" tests="1" failures="0" errors="1" skipped="0">)",
                "\n<testcase classname=\"espcks.", command, R"(" name="run"><error message=")",
                as_xml(message), "\"/></testcase>\n</testsuite>\n</testsuites>\n");
}

inline std::string junit_property(std::string_view name, std::string_view value) {
  return concat("<property name=\"", name, "\" value=\"", as_xml(value), "\"/>");
}

/// What somebody needs to repeat a run.
inline std::string junit_properties_of_run(std::uint64_t seed) {
  return junit_property("seed", concat(seed)) + junit_property("version", program_version()) +
         junit_property("commit", program_commit());
}

}  // namespace espcks::audit
