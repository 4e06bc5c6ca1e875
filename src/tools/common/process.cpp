#include "tools/common/process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <csignal>
#include <thread>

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

/// False if the deadline passes first.
bool await(std::span<pollfd> files, Process::Deadline deadline) {
  using std::chrono::milliseconds;
  for (;;) {
    const auto left = std::chrono::ceil<milliseconds>(deadline - std::chrono::steady_clock::now());
    if (left <= milliseconds(0)) return false;
    const auto slice = static_cast<int>(std::min(left, milliseconds(60'000)).count());
    const int ready = ::poll(files.data(), files.size(), slice);
    if (ready > 0) return true;
    if (ready < 0 && errno != EINTR) throw_errno("wait for a command");
  }
}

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
[[noreturn]] void supervise(char* const* argv, pid_t parent, int input, int output) {
  sigset_t signals;
  ::sigfillset(&signals);
  ::pthread_sigmask(SIG_SETMASK, &signals, nullptr);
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

Process::Process(std::vector<std::string> arguments, const Descriptor& input) {
  std::vector<char*> argv;
  for (std::string& argument : arguments) argv.push_back(argument.data());
  argv.push_back(nullptr);
  Pipe in = make_pipe();
  Pipe out = make_pipe();
  if (::fcntl(in.writer.get(), F_SETFL, O_NONBLOCK) != 0) throw_errno("make a pipe");
  // A frame's line has up to 2 MiB, and each pipeful is a switch of process. It may be refused.
  for (const Pipe* pipe : {&in, &out}) ::fcntl(pipe->writer.get(), F_SETPIPE_SZ, 1 << 20);
  // If our caller ignores this signal, then so do we, and a child's status is thrown away.
  static_cast<void>(std::signal(SIGCHLD, SIG_DFL));
  const pid_t self = ::getpid();
  supervisor_ = ::fork();
  if (supervisor_ < 0) throw_errno("start a command");
  if (supervisor_ == 0)
    supervise(argv.data(), self, (input.get() < 0 ? in.reader : input).get(), out.writer.get());
  input_ = std::move(in.writer);
  input_reader_ = std::move(in.reader);
  output_ = std::move(out.reader);
}

Process::~Process() {
  if (status_) return;
  ::kill(supervisor_, SIGTERM);
  while (::waitpid(supervisor_, nullptr, 0) < 0 && errno == EINTR) {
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
    if (ended == 0) std::this_thread::sleep_for(std::chrono::milliseconds(1));
    if (ended != 0) status_ = ended == supervisor_ ? shell_status(status) : kCannotRun;
  }
  return status_;
}

}  // namespace espcks
