#include "tests/helpers/helpers.hpp"

#include <cstdlib>
#include <sstream>

#include "espcks/error.hpp"
#include "support/text.hpp"

namespace espcks::testing {

using audit::StepKind;

Path source_path(const std::string& relative) { return Path(ESPCKS_SOURCE_DIR) / relative; }

audit::Workload workload_from(const std::string& text) {
  audit::Workload workload;
  for (const std::string_view line : split_at(text, "\n")) {
    std::istringstream words(std::string(line.substr(0, line.find('#'))));
    std::string name;
    if (!(words >> name)) continue;
    const auto* known = std::ranges::find(audit::kStepNames, name);
    if (known == audit::kStepNames.end()) throw Error("unknown step " + name);
    audit::Step step{static_cast<StepKind>(known - audit::kStepNames.begin())};
    if (step.kind != StepKind::search) words >> step.id;
    for (std::string word; words >> word;) step.words.push_back(word);
    workload.push_back(std::move(step));
  }
  return workload;
}

audit::Workload shipped_workload(const std::string& name) {
  return workload_from(read_file(source_path("spec/workloads/" + name), 65536));
}

scheme::Id id_of(std::uint8_t number) { return {{number}}; }

scheme::Triple add(std::uint8_t id, const std::string& word) {
  return {scheme::Op::add, id_of(id), word};
}

scheme::Triple del(std::uint8_t id, const std::string& word) {
  return {scheme::Op::del, id_of(id), word};
}

std::string error_of(const std::function<void()>& work) {
  try {
    work();
  } catch (const Error& error) {
    return error.what();
  }
  return "no error";
}

TemporaryFolder::TemporaryFolder() {
  std::string name = std::filesystem::temp_directory_path() / "espcks-test-XXXXXX";
  if (::mkdtemp(name.data()) == nullptr) throw_errno("make a temporary folder");
  path_ = name;
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

}  // namespace espcks::testing
