// The espcks program: flags in, one call into the auditor or the vault, and an exit code out.
//
// Each command has its own options and flags, in a file of its own. command_line.cpp parses them,
// and result.hpp decides the exit code. vault/ has all that needs the vault or its readers, and
// no_vault/ takes its place in the `reference` build.
#include <fcntl.h>
#include <unistd.h>

#include <csignal>

#include "cli/commands.hpp"
#include "cli/outputs.hpp"
#include "cli/terminal.hpp"

namespace espcks::cli {
namespace {

/// A read of a mapped file reports an I/O error in this way. Nothing is lost, as in any crash.
extern "C" void exit_on_bus_error(int /*signal*/) {
  constexpr std::string_view kMessage =
      "espcks: cannot read the index: the disk failed, or its file was cut short while in use\n";
  [[maybe_unused]] const ssize_t written = ::write(STDERR_FILENO, kMessage.data(), kMessage.size());
  ::_exit(exit_code(kError));
}

/// Otherwise the next file to be opened would get the number of a closed one, and what is printed
/// would go there. Each is opened in the wrong direction, so that to use it is still an error.
void occupy_closed_standard_streams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (::fcntl(stream, F_GETFD) < 0)
      ::open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

Result run(int argc, char** argv) {
  const EarlierJunitReport junit({argv, argv + argc});
  try {
    CommandLine line;
    define_explain(line);
    define_audit(line);
    define_refute(line);
    define_attack(line);
    define_gate(line);
    line.begin_group("The vault, an application of the scheme");
    define_vault_commands(line);
    const Result result = line.run(argc, argv);
    clear_progress();
    return result;
  } catch (const std::exception& error) {
    say(message_of(error));
    junit.tell_of_error(message_of(error));
    return kError;
  }
}

}  // namespace
}  // namespace espcks::cli

int main(int argc, char** argv) {
  espcks::cli::occupy_closed_standard_streams();
  // Past a file-size limit, a write should fail with an error and not kill the process.
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  static_cast<void>(std::signal(SIGBUS, espcks::cli::exit_on_bus_error));
  return espcks::cli::exit_code(espcks::cli::run(argc, argv));
}
