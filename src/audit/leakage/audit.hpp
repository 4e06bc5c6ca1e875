#pragma once

#include "audit/leakage/auditor.hpp"

/// `espcks audit`: it compares what the server saw with what a leakage function allows.
///
/// The functions here get a view, by running a history or by reading a trace. auditor.cpp then
/// lists the checks in order, so read that next. The observers of view/ state facts, and judge.hpp
/// says whether each is true and which function gives it. A true fact that the function does not
/// give is a finding. simulator.hpp is the check for leaks that no observer was written for.
namespace espcks::audit {

/// Runs a history through the real protocol. `sink`, if any, also sees the trace. A capacity is
/// raised to what the history needs.
Run run_history(const History& history, scheme::Profile profile, crypto::Random& random,
                const Workers& workers = {}, const Sink& sink = {}, std::size_t capacity = 0);

/// Runs a workload and audits what the server saw.
Report audit_workload(const Workload& workload, scheme::Profile profile, const Settings& settings,
                      const Sink& sink = {});

/// One such report for each profile, to be set side by side.
std::vector<Report> compare_profiles(const Workload& workload, const Settings& settings);

/// Audits a recorded trace of a workload. `play` gives its argument each frame.
Report audit_trace(const std::function<void(const Sink&)>& play, const Workload& workload,
                   const Settings& settings);

}  // namespace espcks::audit
