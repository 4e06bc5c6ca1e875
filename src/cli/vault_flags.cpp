#include <CLI/CLI.hpp>

#include "cli/command_line.hpp"
#include "cli/options.hpp"

namespace espcks::cli {
namespace {

using scheme::Profile;

constexpr const char* kInitFooter = R"(Which profile?
  repaired  The default, and the one for real documents.
  paper     The scheme as printed. It leaks what it claims to hide: for study only.)";

void add_capacity(CLI::App& app, Arguments& a) {
  number(app, "--capacity", a.capacity, 1U, wire::kMaxTriples,
         "For the paper profile: the most triples that it will hold (default: 100000)");
}

void add_name_formats(CLI::App& app, Arguments& a) {
  CLI::Option* json = app.add_flag("--json", a.json, "Print JSON");
  app.add_flag("-0,--null", a.null, "Print exact names, each ended by a zero byte")->excludes(json);
}

void define_updates(CommandLine& line) {
  Arguments& a = line.arguments;
  CLI::App& init = line.command("init", "Make a new vault, with new keys", run_init, kInitFooter);
  choice(init, "--profile", a.profile, {{"repaired", Profile::repaired}, {"paper", Profile::paper}},
         "Default: repaired");
  add_capacity(init, a);

  CLI::App& add = line.command("add", "Add files and folders, or replace those that changed",
                               run_add, "Example:\n  espcks add notes/ inbox.mbox");
  texts(add, "PATH", "", a.items, "Files and folders")->required();
  add.add_flag("--prune", a.prunes, "Also remove what has gone from these folders");
  line.add_read_options(add);

  CLI::App& remove = line.command("remove", "Remove documents", run_remove,
                                  "Example:\n  espcks remove notes/old.txt");
  texts(remove, "NAME", "", a.items, "A name that search prints, a folder or a mailbox")
      ->required();
}

void define_queries(CommandLine& line) {
  Arguments& a = line.arguments;
  CLI::App& search = line.command("search", "List the documents that have all the words",
                                  run_search, "Example:\n  espcks search cafe smith");
  texts(search, "WORD", "", a.items, "Case and accents do not matter")->required();
  add_name_formats(search, a);

  add_name_formats(line.command("list", "List all the documents", run_list, ""), a);

  CLI::App& get = line.command("get", "Write a document's original bytes to stdout", run_get,
                               "Example:\n  espcks get notes/plan.txt > plan.txt");
  value(get, "NAME", "", "A name that search prints", [&a](const std::string& name) {
    a.items = {name};
  })->required();

  line.command("status", "Describe the vault and its index", run_status, "")
      .add_flag("--json", a.json, "Print JSON");
}

void define_parties(CommandLine& line) {
  Arguments& a = line.arguments;
  CLI::App& grant =
      line.command("grant", "Write a vault for a search user or for the server", run_grant,
                   "Example:\n  espcks grant user for-alice --server 127.0.0.1:7433");
  choice(grant, "ROLE", a.role, {{"user", party::Role::user}, {"server", party::Role::server}},
         "A user can search and get. The server can read nothing.")
      ->required();
  text(grant, "OUT", "DIR", a.out, "A new folder")->required();

  CLI::App& serve =
      line.command("serve", "Run the server over TLS, until SIGTERM", run_serve,
                   "Example:\n  espcks --vault for-server serve --listen 127.0.0.1:0");
  text(serve, "--listen", "HOST:PORT", a.listen, "Default: 127.0.0.1:7433");
  text(serve, "--trace", "FILE", a.trace, "Append all that the server sees to this file");

  CLI::App& rebuild =
      line.command("rebuild", "Re-encrypt under new keys: reclaims space and revokes users",
                   run_rebuild, "It also recovers an owner's vault that is behind its server.");
  add_capacity(rebuild, a);
  rebuild.add_flag("--accept-loss", a.accepts_loss, "Go on although the server has lost updates");
}

}  // namespace

void define_vault_commands(CommandLine& line) {
  define_updates(line);
  define_queries(line);
  define_parties(line);
}

}  // namespace espcks::cli
