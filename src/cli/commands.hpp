#pragma once

#include "cli/command_line.hpp"

/// Each of these adds commands, with their flags, to the command line.
namespace espcks::cli {

void define_explain(CommandLine& line);
void define_audit(CommandLine& line);
void define_gate(CommandLine& line);
void define_refute(CommandLine& line);
void define_attack(CommandLine& line);
/// In a build without the vault, each of these commands only says which build has it.
void define_vault_commands(CommandLine& line);

}  // namespace espcks::cli
