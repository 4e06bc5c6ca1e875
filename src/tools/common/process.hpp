#pragma once

#include <poll.h>
#include <sys/types.h>

#include <chrono>
#include <csignal>
#include <functional>
#include <optional>

#include "support/files.hpp"

namespace espcks {

/// From now on, SIGINT, SIGTERM and SIGHUP do not end this program. They make each wait for a
/// `Process` throw instead, so that the caller can report what it has. A second such signal ends
/// it.
void cancel_on_signals();
bool is_cancelled();

/// Another program, with pipes to its stdin and stdout. Nothing that it starts outlives it, this
/// object, or the thread that made this object, even if that thread is killed.
class Process {
 public:
  using Deadline = std::chrono::steady_clock::time_point;
  using OnStderr = std::function<void(std::string_view)>;

  // Statuses
  static constexpr int kCannotRun = 127;
  static constexpr int kUsedTerminal = 128 + SIGTTIN;

  /// What to say after "the command", of that last one.
  static constexpr std::string_view kAboutTerminal =
      "tried to use the terminal, as a password prompt does, and it runs in the background; give "
      "it its credentials beforehand, with ssh-agent or `sudo -v`";

  /// Looks for `arguments[0]` on the PATH. `input`, if given, is its stdin in place of a pipe.
  /// `on_stderr`, if given, gets what it writes there, which otherwise goes to our own stderr.
  explicit Process(std::vector<std::string> arguments, const Descriptor& input = Descriptor(),
                   OnStderr on_stderr = {});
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
  /// Waits until one of the files is ready, and passes on the program's stderr meanwhile. False if
  /// the deadline passes first.
  bool await(std::span<pollfd> files, Deadline deadline);
  /// Passes on what has come so far, without waiting for more.
  void pass_on_stderr();

  Descriptor input_;
  Descriptor input_reader_;  // kept open, so that a write never raises SIGPIPE
  Descriptor output_;
  Descriptor stderr_;
  OnStderr on_stderr_;
  pid_t supervisor_ = -1;
  std::optional<int> status_;
};

}  // namespace espcks
