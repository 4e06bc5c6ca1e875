#pragma once

namespace espcks::cli {

/// How a command ended, if it did not throw.
struct Result {
  bool has_error = false;  // it went on, but could not do all that it was asked
  bool has_finding = false;
  bool found_nothing = false;  // of what the vault was asked for
};

inline constexpr Result kError{.has_error = true};

/// The one place that decides exit codes. An error outranks a finding, so that a script never takes
/// an incomplete run for a verdict.
constexpr int exit_code(Result result) {
  if (result.has_error) return 2;
  return result.has_finding || result.found_nothing ? 1 : 0;
}

}  // namespace espcks::cli
