#pragma once

#include <chrono>
#include <functional>
#include <memory>

#include "espcks/error.hpp"
#include "leakage/outcome.hpp"

namespace espcks::audit {

/// Carries a command's failure out of whatever was talking to it. The gate catches it at the end of
/// the step, and from there on the outcome is a value.
class CommandFailed : public Error {
 public:
  explicit CommandFailed(Outcome outcome)
      : Error(outcome.why_stopped), outcome_(std::move(outcome)) {}
  /// `text` goes on from the words "the command", as in "ended with status 3".
  CommandFailed(Ending kind, std::string text) : CommandFailed(Outcome{kind, std::move(text)}) {}

  [[nodiscard]] const Outcome& outcome() const { return outcome_; }

 private:
  Outcome outcome_;
};

/// Somebody else's program, as lines of text. Each call may throw `CommandFailed`.
class DriverProcess {
 public:
  virtual ~DriverProcess() = default;
  virtual void send(std::string_view line) = 0;
  virtual std::string receive() = 0;
  /// Multiplies the time that it has for each line, until the next call.
  virtual void scale_timeout(std::size_t /*factor*/) {}
  /// Closes its input, and requires that it ends without writing more.
  virtual void finish() = 0;
};

/// Starts a new process each time that it is called.
using Launcher = std::function<std::unique_ptr<DriverProcess>()>;

inline constexpr std::size_t kMaxDriverLineBytes = 16U << 20U;

/// With which status a command may end once its input is closed. `audit` has never asked for 0.
enum class EndStatus : std::uint8_t { any, zero };

/// Starts `command` with `sh -c`, and waits up to `timeout` for each line. `on_stderr`, if given,
/// gets what the command writes there.
Launcher shell_launcher(std::string command, std::chrono::seconds timeout,
                        EndStatus end = EndStatus::any,
                        std::function<void(std::string_view)> on_stderr = {});

}  // namespace espcks::audit
