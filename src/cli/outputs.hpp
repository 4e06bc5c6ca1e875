#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "cli/draft.hpp"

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

/// One of the files of --export. Only the first is told by its content, since it marks the folder.
Output exported_file(const Path& folder, const std::string& name);

/// Throws unless the folder of this file is new or empty, or has an earlier such file.
void require_own_folder(const Output& marker);

/// Whether one of the auditor's commands wrote this file, going by how it starts.
bool is_own_output(const std::string& path);

/// All the files that one command writes.
class Outputs {
 public:
  explicit Outputs(std::vector<std::string> inputs) : inputs_(std::move(inputs)) {}

  /// The only way to write one. Throws unless it is new, empty, a device or an earlier output of
  /// its kind, and is neither an input nor another output, and can be written.
  Draft begin(const Output& output);

  /// Makes the same checks and writes nothing, so that a mistake shows before the work and not
  /// after. A flag that was not given is left out, here and in `write`.
  void check(const std::vector<Output>& outputs);
  /// `render` is called only if the flag was given.
  void write(const Output& output, const std::function<std::string()>& render);
  /// None of these replaces its earlier file until all have been written. It makes their folders.
  void write_together(const std::vector<std::pair<Output, std::string>>& files);

 private:
  [[nodiscard]] std::string objection_to(const Output& output) const;

  std::vector<std::string> inputs_;
  std::map<Path, std::string_view> flag_of_file_;  // by real path
};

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
