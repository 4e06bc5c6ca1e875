#include "cli/outputs.hpp"

#include <unistd.h>

#include <algorithm>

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

Path real_path_of(const std::string& path) {
  std::error_code ignored;
  return fs::weakly_canonical(fs::absolute(path), ignored);
}

bool is_same_file(const std::string& one, const std::string& other) {
  std::error_code ignored;
  return !other.empty() &&
         (fs::equivalent(one, other, ignored) || real_path_of(one) == real_path_of(other));
}

/// A run that failed may have left folders, drafts and empty files.
bool holds_nothing(const Path& folder) {
  return std::ranges::all_of(
      fs::recursive_directory_iterator(folder), [](const fs::directory_entry& entry) {
        return !entry.is_symlink() &&
               (entry.is_directory() || is_draft(entry) || fs::is_empty(entry));
      });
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

Output exported_file(const Path& folder, const std::string& name) {
  return {"--export", folder / name, "", [](std::string_view /*start*/) { return true; }};
}

void require_own_folder(const Output& marker) {
  const fs::path folder = fs::path(marker.path).parent_path();
  if (!fs::exists(folder) ||
      (fs::is_directory(folder) && (starts_as(marker) || holds_nothing(folder))))
    return;
  throw Error(concat(folder.string(), " exists and is not ", marker.kind, "; give ", marker.flag,
                     " a new folder"));
}

bool is_own_output(const std::string& path) {
  const std::string start = first_bytes_of(path);
  const auto is_report_of = [&](const char* command) {
    return audit::is_page_of(command, start) || start.starts_with(audit::junit_start(command));
  };
  // Traces and the files of `attack --export` start by naming their format.
  return is_draft(path) ||
         std::ranges::any_of(std::array{"audit", "attack", "explain", "gate"}, is_report_of) ||
         start.starts_with(R"({"format":"espcks-)") || audit::is_small_case(start) ||
         audit::is_attack_csv(start);
}

/// Why it may not be written, or nothing.
std::string Outputs::objection_to(const Output& output) const {
  const std::string& path = output.path;
  std::error_code error;
  if (fs::is_directory(path, error)) return "is a folder";
  if (fs::is_other(path, error)) return "";
  if (!fs::is_directory(fs::absolute(path).parent_path(), error)) return "is not in any folder";
  if (std::ranges::any_of(inputs_, std::bind_front(is_same_file, path))) return "is an input too";
  const auto other = flag_of_file_.find(real_path_of(path));
  if (other != flag_of_file_.end() && other->second != output.flag)
    return concat("is the file of ", other->second, " too");
  if (!is_written_directly(path) && fs::equivalent(path, "/dev/stdout", error))
    return "is where the standard output goes too";
  if (!fs::exists(path, error)) return "";
  if (!fs::is_empty(path) && !starts_as(output)) return "exists and is not " + output.kind;
  // Renaming would replace even a file that is read-only.
  if (::access(path.c_str(), W_OK) == 0) return "";
  return "cannot be written: " + std::generic_category().message(errno);
}

Draft Outputs::begin(const Output& output) {
  const auto refusal = [&](const std::string& objection) {
    return Error(concat(output.path, " ", objection, "; give ", output.flag, " another file"));
  };
  if (const std::string objection = objection_to(output); !objection.empty())
    throw refusal(objection);
  flag_of_file_.emplace(real_path_of(output.path), output.flag);
  try {
    return Draft(output.path);
  } catch (const Error& error) {
    throw refusal(concat("cannot be written: ", error.what()));
  }
}

void Outputs::check(const std::vector<Output>& outputs) {
  for (const Output& output : outputs) {
    // To open a pipe and close it again would end its reader.
    std::error_code ignored;
    if (!output.path.empty() && !fs::is_other(output.path, ignored)) begin(output);
  }
}

void Outputs::write(const Output& output, const std::function<std::string()>& render) {
  if (output.path.empty()) return;
  const std::string content = render();
  Draft draft = begin(output);
  draft.append(content);
  draft.put_in_place();
}

void Outputs::write_together(const std::vector<std::pair<Output, std::string>>& files) {
  std::vector<Draft> drafts;
  for (const auto& [output, content] : files) {
    fs::create_directories(Path(output.path).parent_path());
    Draft& draft = drafts.emplace_back(begin(output));
    draft.append(content);
    draft.close();
  }
  for (Draft& draft : drafts) draft.put_in_place();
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
  try {
    Outputs({}).write(junit_output(path_, command_),
                      [&] { return audit::junit_of_error(command_, message); });
  } catch (const Error&) {
    // The command itself will say why. On a full disk, the earlier report can still be emptied.
    std::error_code ignored;
    fs::resize_file(path_, 0, ignored);
  }
}

}  // namespace espcks::cli
