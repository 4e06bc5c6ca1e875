#pragma once

#include "cli/commands.hpp"
#include "vault/client/client.hpp"
#include "vault/documents/walk.hpp"

/// The vault's commands, and what they share.
namespace espcks::cli {

void define_init(CommandLine& line);
void define_add(CommandLine& line);
void define_remove(CommandLine& line);
void define_search(CommandLine& line);
void define_list(CommandLine& line);
void define_get(CommandLine& line);
void define_status(CommandLine& line);
void define_grant(CommandLine& line);
void define_serve(CommandLine& line);
void define_rebuild(CommandLine& line);

vault::Client open_vault(const GlobalOptions& global, Access access);

/// The state of the index that a server's folder holds.
wire::State stored_state(store::Store& store);

/// Names a file that was not read, on stderr.
void report_skip(const documents::Skip& skip);

}  // namespace espcks::cli
