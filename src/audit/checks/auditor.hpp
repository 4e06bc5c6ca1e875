#pragma once

#include "audit/report/report.hpp"
#include "audit/seen/view.hpp"

namespace espcks::audit {

struct Settings {
  LeakageFunction leakage = LeakageFunction::corrected;
  std::uint64_t seed = 0;
  Workers workers;
  bool gates_conformance = false;
};

/// What is known of one run of a history.
struct Run {
  Subject subject;
  View view;                                  // only its parameters, if the run stopped
  std::string stopped;                        // why the history was not run to its end
  std::string error;                          // the same, if no finding explains it
  std::vector<std::set<scheme::Id>> answers;  // none for a recorded trace
  std::vector<std::string> s_terms;           // as far as they are known
  Findings findings;                          // made while it ran
};

/// Compares a run with its history and the leakage functions. It has no key.
Report audit_run(Run run, const History& history, const Settings& settings);

}  // namespace espcks::audit
