#include "cli/outputs.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

#include "audit/gate/shrink/shrink.hpp"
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

/// Permissions do not tell all, as on a disk that is read-only, so this opens the file. It leaves
/// no new file behind.
std::string why_unwritable(const std::string& path) {
  std::error_code error;
  const bool is_new = !fs::exists(path, error);
  const Descriptor file(::open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0600));
  if (file.get() < 0) return "cannot be written: " + std::generic_category().message(errno);
  if (is_new) fs::remove(fs::canonical(path, error), error);
  return "";
}

bool starts_as(const Output& output) {
  std::string start(512, '\0');
  std::ifstream(output.path, std::ios::binary).read(start.data(), std::ssize(start));
  return output.is_of_kind(start);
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
  if (fs::exists(status) && !fs::is_empty(path) && !starts_as(output))
    return "exists and is not " + output.kind;
  return why_unwritable(path);
}

}  // namespace

Output page_output(const std::string& path, std::string_view command) {
  return {"--html", path, concat("a page of `espcks ", command, "`"),
          std::bind_front(audit::is_page_of, command)};
}

Output small_case_output(const std::string& path) {
  return {"--shrink", path, "a case from --shrink", audit::is_small_case};
}

void require_own_folder(const Output& marker) {
  const fs::path folder = fs::path(marker.path).parent_path();
  if (!fs::exists(folder) ||
      (fs::is_directory(folder) && (fs::is_empty(folder) || starts_as(marker))))
    return;
  throw Error(concat(folder.string(), " exists and is not ", marker.kind, "; give ", marker.flag,
                     " a new folder"));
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
