#pragma once

#include "cli/commands.hpp"

/// The files that flags ask a command to write.
namespace espcks::cli {

struct Output {
  std::string_view flag;
  std::string path;  // empty if the flag was not given
  std::string kind;
  std::function<bool(std::string_view start)> is_of_kind;
};

Output page_output(const Arguments& arguments, std::string_view command);

/// Throws unless each is new, empty, a device or an earlier output of its kind, and is neither an
/// input nor one of the others.
void require_free(const Arguments& arguments, const std::vector<Output>& outputs);

void write_output(const std::string& path, std::string_view content);

}  // namespace espcks::cli
