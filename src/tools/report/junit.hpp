#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

/// JUnit XML, for `audit` and `gate`. Any text may hold any bytes.
namespace espcks::audit {

struct JunitCase {
  enum class Result : std::uint8_t { passed, failure, error, skipped };

  std::string name;
  Result result = Result::passed;
  std::string message;
  std::string details;  // of a failure or an error, in lines
  double seconds = 0;
};

struct JunitSuite {
  std::string name;
  std::string class_name;
  std::optional<std::uint64_t> seed;  // with it, the suite names the program's version too
  std::string why_stopped;
  std::vector<JunitCase> cases;
};

std::string junit_of(std::string_view command, const std::vector<JunitSuite>& suites);

/// The whole report of a command that gave no other.
std::string junit_of_error(std::string_view command, std::string_view message);

/// How each report starts. It says which command wrote the file.
std::string junit_start(std::string_view command);

}  // namespace espcks::audit
