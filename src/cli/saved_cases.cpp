#include "cli/saved_cases.hpp"

#include "cli/draft.hpp"
#include "cli/inputs.hpp"
#include "leakage/history/cost.hpp"
#include "tools/gate/shrink/shrink.hpp"

namespace espcks::cli {
namespace {

namespace fs = std::filesystem;

bool is_trace(const std::string& start) {
  return start.substr(0, start.find('\n')).find("\"espcks-trace\"") != std::string::npos;
}

/// --shrink saves a client's failure as a workload, and a server's as a trace.
std::vector<audit::Case> cases_in(const std::string& file, const std::string& name,
                                  scheme::Profile profile) {
  const std::string start = first_bytes_of(file);
  const audit::SavedSettings saved = audit::settings_of_small_case(start);
  std::vector<audit::Case> cases;
  if (is_trace(start)) {
    cases.push_back(audit::saved_conversation_case(load_conversation(file)));
    cases.back().name = "server/" + name;
  } else {
    cases = cases_of_workload(name, file, saved.profile.value_or(profile));
  }
  for (audit::Case& one : cases) one.saved = saved;
  return cases;
}

}  // namespace

std::vector<audit::Case> cases_of_workload(const std::string& name, const std::string& path,
                                           scheme::Profile profile) {
  const audit::Workload workload = load_workload(path, "");
  const auto is_get = [](const audit::Step& step) { return step.kind == audit::StepKind::get; };
  if (std::ranges::all_of(workload, is_get))
    throw Error(path + " has no add, del, commit or search");
  in_file(path, [&] { require_auditable(workload, profile); });
  return {workload_case(name, audit::Tested::client, workload),
          workload_case(name, audit::Tested::server, workload)};
}

// Such a folder often has reports or a README too.
std::vector<std::string> saved_case_files(const std::string& path) {
  if (!fs::is_directory(path)) return {path};
  std::vector<std::string> files;
  for (const fs::path& file : fs::recursive_directory_iterator(path)) {
    if (fs::is_directory(file) || is_draft(file)) continue;
    const std::string start = first_bytes_of(file);
    if (audit::is_small_case(start) || is_trace(start) || file.extension() == ".jsonl" ||
        file.extension() == ".txt")
      files.push_back(file);
  }
  std::ranges::sort(files);
  return files;
}

std::vector<audit::Case> saved_cases(const std::string& path, scheme::Profile profile) {
  if (!fs::is_directory(path)) return cases_in(path, "replay", profile);
  std::vector<audit::Case> cases;
  for (const std::string& file : saved_case_files(path)) {
    const std::string name = "replay/" + escaped(Path(file).lexically_relative(path).string());
    std::ranges::move(cases_in(file, name, profile), std::back_inserter(cases));
  }
  if (cases.empty()) throw Error(path + " has no saved case");
  return cases;
}

}  // namespace espcks::cli
