#pragma once

#include <sys/types.h>

#include <chrono>
#include <csignal>
#include <optional>

#include "support/files.hpp"

namespace espcks {

/// Another program, with pipes to its stdin and stdout. Nothing that it starts outlives it, this
/// object, or the thread that made this object, even if that thread is killed.
class Process {
 public:
  using Deadline = std::chrono::steady_clock::time_point;

  // Statuses
  static constexpr int kCannotRun = 127;
  static constexpr int kUsedTerminal = 128 + SIGTTIN;

  /// What to say after "the command", of that last one.
  static constexpr std::string_view kAboutTerminal =
      "tried to use the terminal, as a password prompt does, and it runs in the background; give "
      "it its credentials beforehand, with ssh-agent or `sudo -v`";

  /// Looks for `arguments[0]` on the PATH. `input`, if given, is its stdin in place of a pipe.
  explicit Process(std::vector<std::string> arguments, const Descriptor& input = Descriptor());
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  /// False if the deadline passes. A program that has closed its stdout is not waited for.
  bool write(std::string_view text, Deadline deadline);
  void close_input() { input_ = Descriptor(); }

  /// Some more of its output, which is empty at the end. Nothing if the deadline passes.
  std::optional<std::string> read(Deadline deadline);

  /// Its exit status as a shell would give it. Nothing if the deadline passes.
  std::optional<int> wait(Deadline deadline);

 private:
  Descriptor input_;
  Descriptor input_reader_;  // kept open, so that a write never raises SIGPIPE
  Descriptor output_;
  pid_t supervisor_ = -1;
  std::optional<int> status_;
};

}  // namespace espcks
