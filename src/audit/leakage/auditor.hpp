#pragma once

#include "audit/report/report.hpp"
#include "audit/view/view.hpp"

namespace espcks::audit {

struct Settings {
  LeakageFunction leakage = LeakageFunction::corrected;
  std::uint64_t seed = 0;
  Workers workers;
  bool gates_conformance = false;  // only an implementation's own mistakes are to count
};

/// What is known of one run of a history.
struct Run {
  Subject subject;
  View view;  // only its parameters, if the run stopped
  Outcome outcome;
  std::vector<std::set<scheme::Id>> answers;  // none for a recorded trace
  std::vector<std::string> s_terms;           // as far as they are known
  Findings findings;                          // made while it ran
};

/// Compares a run with its history and the leakage functions. It has no key.
Report audit_run(Run run, const History& history, const Settings& settings);

}  // namespace espcks::audit
