#pragma once

#include "tools/gate/cases.hpp"

/// The gate's cases that come from a user's files.
namespace espcks::cli {

/// A case for each party, of the workload in a file.
std::vector<audit::Case> cases_of_workload(const std::string& name, const std::string& path,
                                           scheme::Profile profile);

/// The path itself, or if it is a folder, the files below it that may be cases, sorted.
std::vector<std::string> saved_case_files(const std::string& path);

/// Those of --replay, of which there is at least one. `profile` is for a file that names none.
std::vector<audit::Case> saved_cases(const std::string& path, scheme::Profile profile);

}  // namespace espcks::cli
