#pragma once

#include "espcks/audit/report/report.hpp"
#include "espcks/audit/seen/view.hpp"
#include "espcks/crypto/random.hpp"

namespace espcks::audit {

struct Settings {
  LeakageFunction leakage = LeakageFunction::corrected;
  std::uint64_t seed = 0;
  Workers workers;
};

struct Run {
  View view;
  std::vector<Names> answers;
};

/// Runs a history through the real protocol. `sink`, if any, also sees the trace.
Run run_history(const History& history, scheme::Profile profile, crypto::Random& random,
                const Workers& workers = {}, const Sink& sink = {});

/// Runs a workload and audits what the server saw.
Report audit_workload(const Workload& workload, scheme::Profile profile, const Settings& settings,
                      const Sink& sink = {});

/// Audits a recorded trace of a workload. `play` gives its argument each frame.
Report audit_trace(const std::function<void(const Sink&)>& play, const Workload& workload,
                   const Settings& settings);

}  // namespace espcks::audit
