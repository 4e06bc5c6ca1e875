#include "cli/vault/vault_commands.hpp"

#include "cli/terminal.hpp"
#include "scheme/party/session.hpp"

namespace espcks::cli {

void define_vault_commands(CommandLine& line) {
  for (const auto define :
       {define_init, define_add, define_remove, define_search, define_list, define_get,
        define_status, define_grant, define_serve, define_rebuild}) {
    define(line);
  }
}

vault::Client open_vault(const GlobalOptions& global, Access access) {
  const auto on_wait = [] { say("waiting for another command on this vault"); };
  return {{global.vault, global.server, global.workers(), on_wait, warn}, access};
}

wire::State stored_state(store::Store& store) {
  const auto in_service = store.in_service();
  if (!in_service) {
    throw Error("this vault holds no server data; make a server's with `espcks grant server OUT`");
  }
  party::Link link(std::make_unique<party::Session>(store, party::Role::user));
  return link.call<wire::State>(wire::Hello{*in_service});
}

void report_skip(const documents::Skip& skip) {
  say(concat(skip.is_failure ? "failed: " : "skipped: ", skip.name, ": ", skip.reason));
}

}  // namespace espcks::cli
