#pragma once

#include "leakage/audit.hpp"
#include "tools/gate/client/random_choices.hpp"
#include "tools/gate/server/server_pair.hpp"
#include "tools/workloads/builtin.hpp"

/// The tests of somebody else's client or server against the manual. They need three nouns:
///
/// - A *driver* is the program under test; see ../driver.
/// - A *case* starts a driver, talks to it, and notes where it departs from the manual. cases.cpp
///   lists them. client/ has the checks on a client, and server/ those on a server.
/// - The *runner* runs cases, and gathers what they find.
///
/// `espcks gate` (gate.hpp) gives the runner each case alone. `espcks audit` (audit_drivers.hpp)
/// gives it several together, and also judges the view. shrink/ gives it ever smaller ones.
namespace espcks::audit {

/// What is tested, and how. Our own party stands in for a driver that is not given.
struct Target {
  Launcher client;
  Launcher server;
  scheme::Profile profile = scheme::Profile::repaired;
  Settings settings;
  bool is_variant = false;  // the client changes the scheme, so its messages are not checked
  /// An audit goes on after a departure for as long as it can, and records the view of its history.
  bool is_audit = false;
  Sink sink;                   // sees the trace of that history
  bool keeps_requests = true;  // of a server's process, in case they are to be shrunk
};

/// Which drivers a case tests. With one, the other party is ours, so a failure has one to blame.
enum class Tested : std::uint8_t { client, server, both };

class Runner;

/// What a saved case was run with. Its failure may depend on either.
struct SavedSettings {
  std::optional<scheme::Profile> profile;
  std::optional<std::uint64_t> seed;
};

struct Case {
  std::string name;
  Tested tested = Tested::client;
  std::function<Outcome(Runner&)> run;
  /// Each test of randomness has a small chance of a false alarm, so only a few cases ask for them.
  bool tests_randomness = false;
  bool is_slow = false;  // and so is left out after a departure, which it would mostly repeat
  std::string group;     // the name of an earlier case, of which this is a part
  SavedSettings saved;   // these take the place of the target's
};

struct CaseResult {
  RecordedRun run;  // its findings and its outcome, and for an audit also the view
  std::string why_untried;

  // What the shrinker starts from.
  Workload workload;  // on which the first departure came, or else the first that was played
  Frames requests;    // all that the server's process got, if that failed first

  [[nodiscard]] bool has_failed() const {
    return !run.findings.empty() || !run.outcome.has_passed();
  }
};

/// Runs the cases in order until one stops. An error of its own becomes an outcome too, so that the
/// findings so far are kept.
CaseResult run_cases(const std::vector<Case>& cases, const Target& target);

/// What a case works with.
class Runner {
 public:
  /// Starts the drivers, and takes them through a history. Only the first history gets the server's
  /// driver, since later ones are there to start the client again.
  Outcome play(const Restart& start);

  /// For requests that no history gives.
  TestedServer server();

  [[nodiscard]] const Target& target() const { return target_; }
  [[nodiscard]] bool has_findings() const { return departures_.has_findings(); }
  CaseResult& result() { return result_; }

 private:
  friend CaseResult run_cases(const std::vector<Case>& cases, const Target& target);
  explicit Runner(const Target& target);

  Outcome run(const std::vector<Case>& cases);

  const Target& target_;
  Tested tested_ = Tested::both;  // by the case that is running
  CaseResult result_;
  Departures departures_{result_.run.findings};
  RandomChoices choices_;
  std::size_t starts_ = 0;
};

}  // namespace espcks::audit
