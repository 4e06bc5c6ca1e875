#pragma once

#include "audit/experiments/commands.hpp"
#include "audit/shrink/cutter.hpp"

/// From a failed audit to a small case. See "From a red build to a small case" in spec/drivers.md.
namespace espcks::audit {

struct SmallCase {
  std::string content;           // of its file
  bool is_conversation = false;  // a trace for --replay, and not a workload
  std::string size;              // in words
  Cut cut;
};

/// `report` is the audit of `workload` with these commands and settings, and it has a finding that
/// counts, or a command's error.
SmallCase shrink(const Report& report, const Workload& workload, const Commands& commands,
                 const Settings& settings);

/// Whether a file that starts so is one of those.
bool is_small_case(std::string_view start);

// In shrink_conversation.cpp

/// Leaves `requests` as the shortest conversation on which `is_same_failure` holds of the findings
/// and the error.
Cut shrink_conversation(
    Frames& requests, const Launcher& server,
    const std::function<bool(const Findings&, std::string_view error)>& is_same_failure,
    std::chrono::steady_clock::time_point deadline);

}  // namespace espcks::audit
