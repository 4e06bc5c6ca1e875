#pragma once

#include "leakage/audit.hpp"

/// The two ways to get a view for the audit: running a history on our own parties, and reading a
/// trace.
namespace espcks::audit {

/// Runs a history through the real protocol. `sink`, if any, also sees the trace. A capacity is
/// raised to what the history needs.
RecordedRun run_history(const History& history, scheme::Profile profile, crypto::Random& random,
                        const Workers& workers = {}, const Sink& sink = {},
                        std::size_t capacity = 0);

/// Runs a workload and audits what the server saw.
Report audit_workload(const Workload& workload, scheme::Profile profile, const Settings& settings,
                      const Sink& sink = {});

/// One such report for each profile, to be set side by side. With a bound in the settings,
/// `repaired` gets a second one that has it.
std::vector<Report> compare_profiles(const Workload& workload, const Settings& settings);

/// Audits a recorded trace of a workload. `read` gives its argument each frame.
Report audit_trace(const std::function<void(const Sink&)>& read, const Workload& workload,
                   const Settings& settings);

}  // namespace espcks::audit
