#pragma once

#include <memory>

#include "cli/flags.hpp"
#include "cli/result.hpp"
#include "support/workers.hpp"

namespace espcks::cli {

/// The flags that every command takes.
struct GlobalOptions {
  std::string program = "espcks";  // as it was called
  std::string vault = ".espcks";
  std::string server;
  unsigned threads = 0;

  /// They show their progress on the terminal.
  [[nodiscard]] Workers workers() const;
};

struct CommandHelp {
  const char* name = "";
  const char* summary = "";
  const char* footer = "";
};

/// A command that is being defined: its flags, and the options that those are to fill in.
template <class Options>
struct Command {
  Flags flags;
  Options& options;
};

class CommandLine {
 public:
  CommandLine();
  CommandLine(const CommandLine&) = delete;
  CommandLine& operator=(const CommandLine&) = delete;
  ~CommandLine();

  /// The heading under which the help lists the commands that are added from now on.
  void begin_group(const char* heading) { group_ = heading; }

  template <class Options>
  Command<Options> add(const CommandHelp& help,
                       Result (*action)(const GlobalOptions&, const Options&)) {
    const auto options = std::make_shared<Options>();
    return {add_action(help, [=, this] { return action(global_, *options); }), *options};
  }

  /// Parses the arguments, and runs the command that they name.
  Result run(int argc, char** argv);

 private:
  Flags add_action(const CommandHelp& help, std::function<Result()> action);

  std::unique_ptr<CLI::App> app_;
  GlobalOptions global_;
  const char* group_ = "The scheme and its auditor";
  std::map<const CLI::App*, std::function<Result()>> actions_;
};

}  // namespace espcks::cli
