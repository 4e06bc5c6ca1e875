#pragma once

#include "audit/checks/auditor.hpp"

namespace espcks::audit {

/// Runs a history through the real protocol. `sink`, if any, also sees the trace. A capacity is
/// raised to what the history needs.
Run run_history(const History& history, scheme::Profile profile, crypto::Random& random,
                const Workers& workers = {}, const Sink& sink = {}, std::size_t capacity = 0);

/// Runs a workload and audits what the server saw.
Report audit_workload(const Workload& workload, scheme::Profile profile, const Settings& settings,
                      const Sink& sink = {});

/// Audits a recorded trace of a workload. `play` gives its argument each frame.
Report audit_trace(const std::function<void(const Sink&)>& play, const Workload& workload,
                   const Settings& settings);

}  // namespace espcks::audit
