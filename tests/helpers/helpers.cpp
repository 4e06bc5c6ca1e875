#include "tests/helpers/helpers.hpp"

#include <cstdlib>

#include "espcks/error.hpp"
#include "support/text.hpp"

namespace espcks::testing {

Path source_path(const std::string& relative) { return Path(ESPCKS_SOURCE_DIR) / relative; }

audit::Workload shipped_workload(const std::string& name) {
  return audit::parse_workload(read_file(source_path("spec/workloads/" + name), 65536));
}

audit::Workload random_workload(crypto::Random& random) {
  using Kind = audit::Step::Kind;
  constexpr std::array kKinds{Kind::add, Kind::add,    Kind::add,    Kind::add,   Kind::del,
                              Kind::del, Kind::commit, Kind::search, Kind::search};
  audit::Workload workload(1 + random.below(24));
  for (audit::Step& step : workload) {
    step.kind = kKinds.at(random.below(kKinds.size()));
    if (step.kind == Kind::commit) continue;
    if (step.kind != Kind::search) step.id = concat(random.below(4));
    step.words.resize(1 + random.below(4));
    for (auto& word : step.words) word = concat("w", random.below(step.id.empty() ? 6 : 5));
  }
  return workload;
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
