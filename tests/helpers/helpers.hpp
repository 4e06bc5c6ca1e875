#pragma once

#include <functional>

#include "leakage/history/workload.hpp"
#include "scheme/blocks/triple.hpp"
#include "scheme/crypto/random.hpp"
#include "support/files.hpp"

namespace espcks::testing {

Path source_path(const std::string& relative);

/// Plain ASCII steps, one a line. The reader for users' files is a tool, and not part of the core.
audit::Workload workload_from(const std::string& text);

/// A file under spec/workloads.
audit::Workload shipped_workload(const std::string& name);

scheme::Id id_of(std::uint8_t number);
scheme::Triple add(std::uint8_t id, const std::string& word);
scheme::Triple del(std::uint8_t id, const std::string& word);

/// The text of the `Error` that `work` throws, or "no error".
std::string error_of(const std::function<void()>& work);

class TemporaryFolder {
 public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  Path operator/(const std::string& name) const { return path_ / name; }

 private:
  Path path_;
};

}  // namespace espcks::testing
