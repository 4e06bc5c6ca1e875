#pragma once

#include "leakage/report.hpp"

/// The audit: it compares what the server saw with what a leakage function allows.
///
/// To follow the verdict on L_Search, read these in order:
///   audit.cpp           lists the checks
///   functions.cpp       computes L_Update and L_Search from the plaintext of history/
///   fact.hpp            lists what a server can claim to know
///   view/observers.cpp  finds those facts in the recording of trace/, with no key
///   compare.cpp         says which facts are true, and beyond which function
///   verdict.cpp         makes findings of them, and a verdict on each of the paper's claims
///
/// simulator.hpp and view/statistics.hpp look for leaks that no observer was written for. run.hpp
/// gets a view to audit, from the parties of parties/ or from a trace.
namespace espcks::audit {

struct Settings {
  LeakageFunction leakage = LeakageFunction::corrected;
  std::uint64_t seed = 0;
  Workers workers;
  bool gates_conformance = false;  // only an implementation's own mistakes are to count
  KeywordBound keyword_bound;      // with one, `repaired` has the repair R4
  /// A report does not keep the view, which may be large. Pictures of its facts are drawn here.
  std::function<void(const Report&, const View&)> before_freeing_view;
  /// Called when many small blocks have been freed, so that a program can return them to the
  /// system.
  std::function<void()> after_freeing_much = [] {};
};

/// What is known of one run of a history.
struct RecordedRun {
  Subject subject;
  View view;  // only its parameters, if the run stopped
  Outcome outcome;
  std::vector<Answer> answers;  // none for a trace
  Words s_terms;                // as far as they are known
  Findings findings;            // made while it ran
};

/// Compares a run with its history and the leakage functions. It has no key.
Report audit_run(RecordedRun run, History history, const Settings& settings);

}  // namespace espcks::audit
