#pragma once

#include <CLI/CLI.hpp>

#include "cli/commands.hpp"

namespace espcks::cli {

/// The commands and their flags, and the arguments that they fill in.
class CommandLine {
 public:
  using Command = int (*)(const Arguments&);

  CommandLine();
  int run(int argc, char** argv);

  CLI::App& command(const char* name, const char* summary, Command action, const char* footer);
  void add_read_options(CLI::App& app);

  Arguments arguments;

 private:
  CLI::App app_{
      "The reference implementation of ESP-CKS, conjunctive search over encrypted data, and its "
      "auditor.",
      "espcks"};
  const char* group_ = "The scheme and its auditor";
  std::vector<std::string> text_fields_;
  std::map<const CLI::App*, Command> commands_;
};

void define_study_commands(CommandLine& line);
void define_vault_commands(CommandLine& line);

}  // namespace espcks::cli
