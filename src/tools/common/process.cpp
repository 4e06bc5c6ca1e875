#include "tools/common/process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <charconv>
#include <csignal>

#include "espcks/error.hpp"

namespace espcks {
namespace {

struct Pipe {
  Descriptor reader;
  Descriptor writer;
};

Pipe make_pipe() {
  std::array<int, 2> ends{};
  if (::pipe2(ends.data(), O_CLOEXEC) != 0) throw_errno("make a pipe");
  return {Descriptor(ends[0]), Descriptor(ends[1])};
}

int shell_status(int status) {
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

// NOLINTNEXTLINE(cppcoreguidelines-avoid-non-const-global-variables): a handler can reach no other
std::atomic<bool> has_had_signal = false;

extern "C" void note_signal(int /*signal*/) { has_had_signal = true; }

// The next two run between fork and exit, so they must not allocate or throw.

/// Each death hands us that child's own children, even those that left its process group.
void end_children() {
  for (bool any = true; std::exchange(any, false);) {
    std::array<char, 4096> list{};
    const Descriptor file(::open("/proc/thread-self/children", O_RDONLY));
    const char* end = list.data() + std::max<ssize_t>(::read(file.get(), list.data(), 4095), 0);
    for (const char* next = list.data(); next < end; ++next) {
      pid_t child = 0;
      next = std::from_chars(next, end, child).ptr;
      if (child <= 0 || *next != ' ' || ::kill(child, SIGKILL) != 0) continue;
      any = ::waitpid(child, nullptr, 0) == child;
    }
  }
}

/// Waits until the program ends or must be ended, and says whether it used the terminal. That
/// signals its whole group, which we join to hear of it.
bool watch(pid_t program, const sigset_t& signals) {
  ::setpgid(program, program);
  ::setpgid(0, program);
  const auto is_of_terminal = [](int signal) { return signal == SIGTTIN || signal == SIGTTOU; };
  for (;;) {
    const int signal = ::sigwaitinfo(&signals, nullptr);
    if (signal == SIGTERM || is_of_terminal(signal)) return signal != SIGTERM;
    siginfo_t change{};
    ::waitid(P_PID, static_cast<id_t>(program), &change, WEXITED | WSTOPPED | WNOHANG | WNOWAIT);
    if (change.si_pid != 0 && change.si_code != CLD_STOPPED) return false;
    if (change.si_pid != 0 && is_of_terminal(change.si_status)) return true;
  }
}

/// The supervisor stands between us and the program. It adopts the program's orphans, and ends them
/// all when the program ends or it gets SIGTERM, which our own death sends too.
[[noreturn]] void supervise(char* const* argv, pid_t parent, int input, int output, int errors) {
  sigset_t signals;
  ::sigfillset(&signals);
  ::setpgid(0, 0);
  ::prctl(PR_SET_CHILD_SUBREAPER, 1);
  ::prctl(PR_SET_PDEATHSIG, SIGTERM);
  const pid_t program = ::getppid() == parent ? ::fork() : -1;
  if (program < 0) ::_exit(Process::kCannotRun);
  if (program == 0) {
    ::setpgid(0, 0);
    // Either may itself be 0 or 1, if our caller closed those.
    output = ::fcntl(output, F_DUPFD_CLOEXEC, 3);
    ::dup2(::fcntl(input, F_DUPFD_CLOEXEC, 3), STDIN_FILENO);
    ::dup2(output, STDOUT_FILENO);
    if (errors >= 0) ::dup2(errors, STDERR_FILENO);
    static_cast<void>(std::signal(SIGXFSZ, SIG_DFL));
    ::sigemptyset(&signals);
    ::pthread_sigmask(SIG_SETMASK, &signals, nullptr);
    ::execvp(argv[0], argv);
    ::_exit(Process::kCannotRun);
  }
  ::closefrom(0);
  const bool used_terminal = watch(program, signals);
  ::setpgid(0, 0);
  ::kill(-program, SIGKILL);
  // A program that has become another user cannot be killed. It is left to end by itself, which it
  // should do once its pipes close.
  const bool is_killed = ::kill(program, SIGKILL) == 0;
  int status = 0;
  ::waitpid(program, &status, is_killed ? 0 : WNOHANG);
  end_children();
  ::_exit(used_terminal ? Process::kUsedTerminal : shell_status(status));
}

}  // namespace

void cancel_on_signals() {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction action{};
    ::sigaction(signal, nullptr, &action);
    if (action.sa_handler == SIG_IGN) continue;  // as it is under nohup
    action.sa_handler = note_signal;
    action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
    ::sigaction(signal, &action, nullptr);
  }
}

bool is_cancelled() { return has_had_signal; }

Process::Process(std::vector<std::string> arguments, const Descriptor& input, OnStderr on_stderr)
    : on_stderr_(std::move(on_stderr)) {
  std::vector<char*> argv;
  for (std::string& argument : arguments) argv.push_back(argument.data());
  argv.push_back(nullptr);
  Pipe in = make_pipe();
  Pipe out = make_pipe();
  Pipe errors = on_stderr_ ? make_pipe() : Pipe();
  if (on_stderr_ && ::fcntl(errors.reader.get(), F_SETFL, O_NONBLOCK) != 0)
    throw_errno("make a pipe");
  if (::fcntl(in.writer.get(), F_SETFL, O_NONBLOCK) != 0) throw_errno("make a pipe");
  // A frame's line has up to 2 MiB, and each pipeful is a switch of process. It may be refused.
  for (const Pipe* pipe : {&in, &out}) ::fcntl(pipe->writer.get(), F_SETPIPE_SZ, 1 << 20);
  // If our caller ignores this signal, then so do we, and a child's status is thrown away.
  static_cast<void>(std::signal(SIGCHLD, SIG_DFL));
  const pid_t self = ::getpid();
  // The supervisor starts with all signals blocked, so that none goes to a handler of ours.
  sigset_t all;
  sigset_t usual;
  ::sigfillset(&all);
  ::pthread_sigmask(SIG_SETMASK, &all, &usual);
  supervisor_ = ::fork();
  if (supervisor_ == 0) {
    supervise(argv.data(), self, (input.get() < 0 ? in.reader : input).get(), out.writer.get(),
              errors.writer.get());
  }
  ::pthread_sigmask(SIG_SETMASK, &usual, nullptr);
  if (supervisor_ < 0) throw_errno("start a command");
  stderr_ = std::move(errors.reader);
  input_ = std::move(in.writer);
  input_reader_ = std::move(in.reader);
  output_ = std::move(out.reader);
}

Process::~Process() {
  if (!status_) {
    ::kill(supervisor_, SIGTERM);
    while (::waitpid(supervisor_, nullptr, 0) < 0 && errno == EINTR) {
    }
  }
  pass_on_stderr();
}

void Process::pass_on_stderr() {
  if (stderr_.get() < 0) return;
  std::array<char, 65536> buffer{};  // as much as the pipe holds
  const ssize_t got = ::read(stderr_.get(), buffer.data(), buffer.size());
  if (got > 0) on_stderr_({buffer.data(), static_cast<std::size_t>(got)});
  if (got == 0) stderr_ = Descriptor();
}

bool Process::await(std::span<pollfd> files, Deadline deadline) {
  using std::chrono::milliseconds;
  // A signal may go to another thread, so this one looks for it now and then.
  constexpr milliseconds kLongestPoll(100);
  for (;;) {
    if (is_cancelled()) throw Error("the run was cancelled");
    const auto left = std::chrono::ceil<milliseconds>(deadline - std::chrono::steady_clock::now());
    if (left <= milliseconds(0)) return false;
    std::vector<pollfd> all(files.begin(), files.end());
    all.push_back({stderr_.get(), POLLIN, 0});
    const int ready =
        ::poll(all.data(), all.size(), static_cast<int>(std::min(left, kLongestPoll).count()));
    if (ready < 0 && errno != EINTR) throw_errno("wait for a command");
    if (all.back().revents != 0) pass_on_stderr();
    std::copy_n(all.begin(), files.size(), files.begin());
    if (std::ranges::any_of(files, [](const pollfd& file) { return file.revents != 0; }))
      return true;
  }
}

bool Process::write(std::string_view text, Deadline deadline) {
  while (!text.empty()) {
    std::array files{pollfd{input_.get(), POLLOUT, 0}, pollfd{output_.get(), 0, 0}};
    if (!await(files, deadline)) return false;
    if (files[1].revents != 0) break;
    const ssize_t written = ::write(input_.get(), text.data(), text.size());
    if (written < 0 && errno != EINTR && errno != EAGAIN) throw_errno("write to a command");
    if (written > 0) text.remove_prefix(static_cast<std::size_t>(written));
  }
  return true;
}

std::optional<std::string> Process::read(Deadline deadline) {
  std::array files{pollfd{output_.get(), POLLIN, 0}};
  if (!await(files, deadline)) return std::nullopt;
  std::array<char, 65536> buffer{};
  const ssize_t got = ::read(output_.get(), buffer.data(), buffer.size());
  if (got < 0) throw_errno("read from a command");
  return std::string(buffer.data(), static_cast<std::size_t>(got));
}

std::optional<int> Process::wait(Deadline deadline) {
  while (!status_ && std::chrono::steady_clock::now() < deadline) {
    int status = 0;
    const pid_t ended = ::waitpid(supervisor_, &status, WNOHANG);
    if (ended == 0) await({}, std::chrono::steady_clock::now() + std::chrono::milliseconds(1));
    if (ended != 0) status_ = ended == supervisor_ ? shell_status(status) : kCannotRun;
  }
  return status_;
}

}  // namespace espcks
