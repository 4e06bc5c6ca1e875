#include "cli/outputs.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

#include "cli/inputs.hpp"
#include "espcks/error.hpp"
#include "support/files.hpp"
#include "support/text.hpp"
#include "tools/attack/attack.hpp"
#include "tools/gate/shrink/shrink.hpp"
#include "tools/report/junit.hpp"
#include "tools/report/page.hpp"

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

bool starts_as(const Output& output) { return output.is_of_kind(first_bytes_of(output.path)); }

constexpr std::string_view kUnfinished = "the run ended before it could write its report";

/// The value of the last --junit, or nothing.
std::string junit_path_in(const std::vector<std::string>& arguments) {
  std::string path;
  for (std::size_t i = 0; i < arguments.size() && arguments[i] != "--"; ++i) {
    if (arguments[i] == "--junit" && i + 1 < arguments.size()) path = arguments[i + 1];
    if (arguments[i].starts_with("--junit="))
      path = arguments[i].substr(arguments[i].find('=') + 1);
  }
  return path;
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

Output junit_output(const std::string& path, std::string_view command) {
  return {"--junit", path, concat("a JUnit report of `espcks ", command, "`"),
          [own = audit::junit_start(command)](std::string_view start) {
            return start.starts_with(own);
          }};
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

bool is_own_output(const std::string& path) {
  const std::string start = first_bytes_of(path);
  const auto is_report_of = [&](const char* command) {
    return audit::is_page_of(command, start) || start.starts_with(audit::junit_start(command));
  };
  // Traces and the files of `attack --export` start by naming their format.
  return std::ranges::any_of(std::array{"audit", "attack", "explain", "gate"}, is_report_of) ||
         start.starts_with(R"({"format":"espcks-)") || audit::is_small_case(start) ||
         audit::is_attack_csv(start);
}

void write_output(const std::string& path, std::string_view content) {
  write_all(open_file(path, O_WRONLY | O_CREAT | O_TRUNC, NewFile::follows_umask),
            bytes_of(content), path);
}

EarlierJunitReport::EarlierJunitReport(const std::vector<std::string>& arguments) {
  const auto has = [&](const char* word) { return std::ranges::count(arguments, word) > 0; };
  if (has("--help") || has("-h")) return;
  const std::string path = junit_path_in(arguments);
  const bool names_a_command = has("audit") || has("gate");
  for (const char* command : {"audit", "gate"}) {
    if ((names_a_command && !has(command)) || !starts_as(junit_output(path, command))) continue;
    path_ = path;
    command_ = command;
    write(kUnfinished);
  }
}

void EarlierJunitReport::tell_of_error(std::string_view message) const {
  if (!path_.empty() &&
      first_bytes_of(path_).starts_with(audit::junit_of_error(command_, kUnfinished)))
    write(message);
}

void EarlierJunitReport::write(std::string_view message) const {
  // If it cannot be written, the command itself says so.
  std::ofstream(path_, std::ios::binary) << audit::junit_of_error(command_, message);
}

}  // namespace espcks::cli
