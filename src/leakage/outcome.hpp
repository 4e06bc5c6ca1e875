#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace espcks::audit {

enum class Ending : std::uint8_t {
  passed,
  departed,  // from the manual; the run's findings name each field
  // A command ended the run, and no earlier departure explains that.
  gave_up,         // it wrote {"error": ...}
  died,            // it ended, or closed its stdout
  timed_out,       // it was silent for too long
  broke_protocol,  // it did something else that spec/drivers.md does not allow
  // The audit itself could not go on, for example because of a bad input or a full disk.
  could_not_run,
};

/// How a run ended. The gate makes it, and the reports and the shrinker read it. It says nothing
/// of leakage: a run that passed here may still have findings in its view.
struct Outcome {
  enum class Party : std::uint8_t { none, client, server };

  Ending ending = Ending::passed;
  std::string why_stopped;         // empty if the run went on to its end
  Party blamed = Party::none;      // the command that stopped it
  std::optional<int> exit_status;  // of a command that died

  [[nodiscard]] bool has_passed() const { return ending == Ending::passed; }
  [[nodiscard]] bool has_stopped() const { return !why_stopped.empty(); }
  /// An error is no verdict on the scheme. It gives exit 2, where a departure gives 1.
  [[nodiscard]] bool is_error() const {
    return ending != Ending::passed && ending != Ending::departed;
  }
};

}  // namespace espcks::audit
