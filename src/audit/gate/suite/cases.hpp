#pragma once

#include "audit/gate/gate.hpp"

/// `espcks gate`: the checks of this folder's parent, as a suite of small named cases. See
/// spec/drivers.md.
///
/// cases.cpp lists the cases, so start there. runner.hpp selects and runs them, render.cpp reports
/// on that, and export.hpp writes the same material as files for another project's own tests.
namespace espcks::audit {

/// What is tested. A client always talks to our server, and a server to our client, so that a
/// failure has one party to blame.
struct GateTarget {
  Launcher client;
  Launcher server;
  scheme::Profile profile = scheme::Profile::repaired;
  Settings settings;
};

/// What one case found, and what the shrinker needs to start from it.
struct CaseRun {
  Findings findings;
  Outcome outcome;
  std::string why_untried;
  Workload workload;  // if it played one
  ServerFailure server_failure;

  [[nodiscard]] bool has_failed() const { return !findings.empty() || !outcome.has_passed(); }
  [[nodiscard]] bool can_shrink() const {
    return !workload.empty() || !server_failure.requests.empty();
  }
};

struct GateCase {
  std::string name;  // starts with "client/" or "server/"
  std::function<void(const GateTarget&, CaseRun&)> run;

  [[nodiscard]] bool is_for_client() const { return name.starts_with("client/"); }
};

/// The built-in cases for both parties, with the small ones first.
std::vector<GateCase> gate_cases(scheme::Profile profile);

/// A case for each party, named `client/NAME` and `server/NAME`.
std::vector<GateCase> cases_for(const std::string& name, const Workload& workload);
/// A case that sends a server these requests.
GateCase case_for(const std::string& name, const Frames& requests);

/// Whether each command gets through a Setup. If not, no case could show anything.
Outcome try_to_start(const GateTarget& target);

}  // namespace espcks::audit
