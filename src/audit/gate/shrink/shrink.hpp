#pragma once

#include "audit/gate/gate.hpp"
#include "audit/gate/shrink/delta_debugging.hpp"

/// From a failed audit to a small case. See "From a red build to a small case" in spec/drivers.md.
///
/// A client's case is a workload (shrink.cpp), and a server's is a list of requests
/// (shrink_conversation.cpp). Each splits its case into elements for delta_debugging.hpp.
namespace espcks::audit {

struct SmallCase {
  std::string content;           // of its file
  bool is_conversation = false;  // a trace for --replay, and not a workload
  std::string size;              // in words
  Reduction reduction;
};

/// `report` and `server_failure` come from the audit of `workload` with these commands and
/// settings. The report has a finding that counts, or a command's error.
SmallCase shrink(const Report& report, const ServerFailure& server_failure,
                 const Workload& workload, const ExternalParties& commands,
                 const Settings& settings, std::chrono::seconds time);

/// What was saved and how surely it fails, in two sentences.
std::string describe(const SmallCase& small);

/// Whether a file that begins with `start` is a small case.
bool is_small_case(std::string_view start);

/// The seed that such a file names. A workload's ids depend on it, and so may its failure.
std::optional<std::uint64_t> seed_of_small_case(std::string_view start);

/// What a smaller case must still show to count as the same failure. That is a finding of the kind
/// of the report's first one. If there is none, it is the same error of the same command.
class FailureToKeep {
 public:
  explicit FailureToKeep(const Report& report);

  [[nodiscard]] bool is_departure() const { return kind_ == Kind::nonconforming; }
  [[nodiscard]] bool is_in(const Findings& findings, const Outcome& outcome) const;

 private:
  std::optional<Kind> kind_;
  Outcome outcome_;
};

/// Leaves `requests` as the shortest conversation that it finds on which the server still fails.
Reduction shrink_conversation(Frames& requests, const Launcher& server,
                              const FailureToKeep& failure,
                              std::chrono::steady_clock::time_point deadline);

}  // namespace espcks::audit
