#pragma once

#include <functional>
#include <string>
#include <vector>

/// The files that flags ask a command to write.
namespace espcks::cli {

struct Output {
  std::string_view flag;
  std::string path;                                        // empty if the flag was not given
  std::string kind;                                        // in words, for an error
  std::function<bool(std::string_view start)> is_of_kind;  // given the start of an existing file
};

/// The file of a command's --html.
Output page_output(const std::string& path, std::string_view command);

Output junit_output(const std::string& path, std::string_view command);

/// The file of --shrink.
Output small_case_output(const std::string& path);

/// Throws unless the folder of this file is new or empty, or has an earlier such file.
void require_own_folder(const Output& marker);

/// Throws unless each is new, empty, a device or an earlier output of its kind, and is neither an
/// input nor one of the others, and can be written.
void require_writable(const std::vector<Output>& outputs, const std::vector<std::string>& inputs);

/// Whether one of the auditor's commands wrote this file, going by how it starts.
bool is_own_output(const std::string& path);

/// A report holds no secret of a vault, so its mode follows the umask.
void write_output(const std::string& path, std::string_view content);

/// Keeps the JUnit report of an earlier run from passing for this one's. It is replaced before the
/// arguments are even parsed, so that holds after a wrong flag or a kill too.
class EarlierJunitReport {
 public:
  explicit EarlierJunitReport(const std::vector<std::string>& arguments);

  /// Puts the cause in the file, unless the command has written its own report since.
  void tell_of_error(std::string_view message) const;

 private:
  void write(std::string_view message) const;

  std::string path_;  // empty if there was no such report
  std::string command_;
};

}  // namespace espcks::cli
