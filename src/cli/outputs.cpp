#include "cli/outputs.hpp"

#include <fcntl.h>

#include <fstream>

#include "audit/report/page.hpp"
#include "espcks/error.hpp"
#include "support/files.hpp"
#include "support/text.hpp"

namespace espcks::cli {
namespace {

namespace fs = std::filesystem;

bool is_same_file(const std::string& one, const std::string& other) {
  if (other.empty()) return false;
  std::error_code error;
  if (fs::exists(one, error)) return fs::equivalent(one, other, error);
  return fs::weakly_canonical(fs::absolute(one), error) ==
         fs::weakly_canonical(fs::absolute(other), error);
}

/// Why it may not be written, or nothing.
std::string objection_to(const Output& output, const std::vector<Output>& outputs,
                         const std::vector<std::string>& inputs) {
  const std::string& path = output.path;
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (fs::is_directory(status)) return "is a folder";
  if (fs::is_other(status)) return "";
  if (!fs::is_directory(fs::absolute(path).parent_path(), error)) return "is not in any folder";
  if (std::ranges::any_of(inputs, std::bind_front(is_same_file, path))) return "is an input too";
  for (const Output& other : outputs) {
    if (other.flag != output.flag && is_same_file(path, other.path))
      return concat("is the file of ", other.flag, " too");
  }
  if (!fs::exists(status) || fs::is_empty(path)) return "";
  std::string start(512, '\0');
  std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  return output.is_of_kind(start) ? "" : "exists and is not " + output.kind;
}

}  // namespace

Output page_output(const std::string& path, std::string_view command) {
  return {"--html", path, concat("a page of `espcks ", command, "`"),
          std::bind_front(audit::is_page_of, command)};
}

void require_writable(const std::vector<Output>& outputs, const std::vector<std::string>& inputs) {
  for (const Output& output : outputs) {
    const std::string objection = output.path.empty() ? "" : objection_to(output, outputs, inputs);
    if (!objection.empty())
      throw Error(concat(output.path, " ", objection, "; give ", output.flag, " another file"));
  }
}

void write_output(const std::string& path, std::string_view content) {
  write_all(open_file(path, O_WRONLY | O_CREAT | O_TRUNC), bytes_of(content), path);
}

}  // namespace espcks::cli
