#pragma once

#include <fstream>

#include "audit/plain/sampling.hpp"
#include "cli/commands.hpp"
#include "scheme/base/text.hpp"

/// The files that the commands without a vault read.
namespace espcks::cli {

/// Runs `read`, and puts the file's name before its error.
auto in_file(const std::string& path, const auto& read) {
  try {
    return read();
  } catch (const Error& error) {
    throw Error(concat(path, ": ", error.what()));
  }
}

audit::Workload load_workload(const std::string& path, const Arguments& arguments);

/// Those of --query or --queries, if any.
std::vector<audit::Words> load_queries(const Arguments& arguments);
std::vector<audit::Document> load_documents(const Arguments& arguments, Skipped& skipped);

std::ifstream open_trace(const std::string& path);

}  // namespace espcks::cli
