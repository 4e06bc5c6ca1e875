#include <CLI/CLI.hpp>
#include <unistd.h>

#include <csignal>

#include "cli/command_line.hpp"
#include "cli/terminal.hpp"

namespace espcks::cli {
namespace {

/// A read of a mapped file reports an I/O error in this way. Nothing is lost, as in any crash.
extern "C" void exit_on_bus_error(int /*signal*/) {
  constexpr std::string_view kMessage =
      "espcks: cannot read the index: the disk failed, or its file was cut short while in use\n";
  [[maybe_unused]] const ssize_t written = ::write(STDERR_FILENO, kMessage.data(), kMessage.size());
  ::_exit(kFailure);
}

}  // namespace
}  // namespace espcks::cli

int main(int argc, char** argv) {
  // Past a file-size limit, a write should fail with an error and not kill the process.
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  static_cast<void>(std::signal(SIGBUS, espcks::cli::exit_on_bus_error));
  try {
    const int code = espcks::cli::CommandLine().run(argc, argv);
    espcks::cli::clear_progress();
    return code;
  } catch (const std::bad_alloc&) {
    espcks::cli::say("out of memory");
  } catch (const std::exception& error) {
    espcks::cli::say(error.what());
  }
  return espcks::cli::kFailure;
}
