#include "tools/driver/process.hpp"

#include "support/text.hpp"
#include "tools/common/process.hpp"

namespace espcks::audit {
namespace {

using std::chrono::seconds;

/// What a shell means by a status, where that is more than a number.
std::string meaning_of_status(int status) {
  constexpr int kNotExecutable = 126;
  constexpr int kSignals = 128;
  if (status == Process::kCannotRun) return ", which means that the shell did not find it";
  if (status == kNotExecutable) return ", which means that the shell could not execute it";
  return status > kSignals && status <= kSignals + SIGRTMAX
             ? concat(", as after signal ", status - kSignals)
             : "";
}

Process::Deadline in(seconds time) { return std::chrono::steady_clock::now() + time; }

class Command final : public DriverProcess {
 public:
  Command(const std::string& command, seconds timeout, EndStatus end,
          const Process::OnStderr& on_stderr)
      : process_({"/bin/sh", "-c", command}, Descriptor(), on_stderr),
        usual_timeout_(timeout),
        timeout_(timeout),
        end_(end) {}

  void send(std::string_view line) override {
    if (!process_.write(concat(line, "\n"), in(timeout_))) throw_late("did not read its input");
  }

  std::string receive() override {
    const auto deadline = in(timeout_);
    std::size_t end = unread_.find('\n');
    while (end == std::string::npos) {
      const auto more = process_.read(deadline);
      if (!more) throw_late("wrote no whole line", "; flush stdout after each line, or");
      if (more->empty() && unread_.empty()) throw_ended();
      const std::size_t searched = unread_.size();
      unread_ += more->empty() ? "\n" : *more;  // its last line need not have a line end
      end = unread_.find('\n', searched);
      if (std::min(end, unread_.size()) > kMaxDriverLineBytes) {
        throw_broken(concat("wrote a line past the limit of ", kMaxDriverLineBytes, " bytes"));
      }
    }
    std::string line = unread_.substr(0, end);
    unread_.erase(0, end + 1);
    return line;
  }

  void scale_timeout(std::size_t factor) override {
    timeout_ = usual_timeout_ * static_cast<seconds::rep>(factor);
  }

  void finish() override {
    process_.close_input();
    const auto deadline = in(timeout_);
    while (trimmed(unread_).empty()) {
      const auto more = process_.read(deadline);
      if (!more) throw_late("did not end after its stdin was closed");
      if (more->empty()) break;
      unread_ = *more;
    }
    if (!trimmed(unread_).empty()) throw_broken("wrote more after its last line");
    const auto status = process_.wait(deadline);
    if (!status) throw_late("did not end after its stdin was closed");
    if (end_ == EndStatus::zero && *status != 0)
      throw_ended("; it must end with 0 once its stdin closes");
  }

 private:
  [[noreturn]] static void throw_broken(std::string text) {
    throw CommandFailed(Ending::broke_protocol, std::move(text));
  }

  [[noreturn]] void throw_late(std::string_view fault, std::string_view hint = ";") const {
    const std::string time = counted(static_cast<std::uint64_t>(timeout_.count()), "second");
    throw CommandFailed(Ending::timed_out,
                        concat(fault, " within ", time, hint, " give it longer with --timeout"));
  }

  [[noreturn]] void throw_ended(std::string_view hint = "") {
    const auto status = process_.wait(in(seconds(2)));
    if (!status) throw CommandFailed(Ending::died, "closed its stdout");
    if (*status == Process::kUsedTerminal) throw_broken(std::string(Process::kAboutTerminal));
    throw CommandFailed(
        {.ending = Ending::died,
         .why_stopped = concat("ended with status ", *status, meaning_of_status(*status), hint),
         .exit_status = status});
  }

  Process process_;
  seconds usual_timeout_;
  seconds timeout_;
  EndStatus end_;
  std::string unread_;
};

}  // namespace

Launcher shell_launcher(std::string command, seconds timeout, EndStatus end,
                        Process::OnStderr on_stderr) {
  return [command = std::move(command), timeout, end, on_stderr = std::move(on_stderr)] {
    return std::make_unique<Command>(command, timeout, end, on_stderr);
  };
}

}  // namespace espcks::audit
