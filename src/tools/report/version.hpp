#pragma once

#include <string>

/// Which program made a report.
namespace espcks::audit {

std::string program_version();
/// The commit that was checked out at the build, or "unknown" if the source is not a git checkout.
std::string program_commit();

inline std::string version_and_commit() {
  return "espcks " + program_version() + " (commit " + program_commit() + ")";
}

}  // namespace espcks::audit
