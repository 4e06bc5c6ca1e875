#pragma once

#include "tools/gate/cases.hpp"
#include "tools/gate/shrink/delta_debugging.hpp"

/// From a failure to a small case. See "From a red build to a small case" in spec/drivers.md.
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

/// Runs a workload against a client. With the later starts, it must do just what the command that
/// replays a saved workload does.
using Rerun = std::function<CaseResult(const Workload&, LaterStarts)>;

/// `failure` has a finding or a driver's error. Each smaller case is run as its replay will be.
SmallCase shrink(const CaseResult& failure, const Target& target, std::chrono::seconds time,
                 const Rerun& rerun);

/// What was saved and how surely it fails, in two sentences.
std::string describe(const SmallCase& small);

/// Whether a file that begins with `start` is a small case.
bool is_small_case(std::string_view start);

/// The seed and the profile that such a file names.
SavedSettings settings_of_small_case(std::string_view start);

/// Whether a smaller case shows the same failure. That is a finding of the kind of the first one.
/// If there was none, it is the same error of the same driver.
bool is_same_failure(const RecordedRun& first, const RecordedRun& smaller);

/// Leaves `requests` as the shortest conversation that it finds on which the server still fails.
Reduction shrink_conversation(Frames& requests, const Target& target, const RecordedRun& failure,
                              std::chrono::steady_clock::time_point deadline);

}  // namespace espcks::audit
