// The commands that only a vault's owner runs.
#include "cli/shared_flags.hpp"
#include "cli/terminal.hpp"
#include "cli/vault/vault_commands.hpp"
#include "vault/client/create.hpp"
#include "vault/client/rebuild.hpp"
#include "vault/sync/sync.hpp"

namespace espcks::cli {
namespace {

constexpr std::uint32_t kDefaultCapacity = 100'000;

void add_capacity_flag(Flags& flags, std::optional<std::uint32_t>& capacity) {
  flags.number("--capacity", capacity, 1U, wire::kMaxTriples,
               "For the paper profile: the most triples that it will hold (default: 100000)");
}

struct InitOptions {
  scheme::Profile profile = scheme::Profile::repaired;
  std::optional<std::uint32_t> capacity;
};

Result run_init(const GlobalOptions& global, const InitOptions& options) {
  const bool is_paper = options.profile == scheme::Profile::paper;
  if (options.capacity && !is_paper) {
    throw Error("--capacity is for --profile paper; the repaired profile has no limit");
  }
  vault::create_owner(global.vault, options.profile,
                      is_paper ? options.capacity.value_or(kDefaultCapacity) : 0, global.server);
  if (is_paper) {
    warn("the paper profile is unsafe: the server can read its filter. Use it only for study");
  }
  say(concat("made a vault at ", global.vault, "; its keys cannot be recovered if it is lost"));
  if (!global.server.empty()) say("next, make the server's vault with `espcks grant server OUT`");
  return {};
}

void tell_of_displaced(const GlobalOptions& global, const vault::Displaced& displaced) {
  const auto& [name, old_file, new_file, is_first_of_several] = displaced;
  std::string get = quoted_for_shell(global.program);
  if (global.vault != GlobalOptions().vault) get += " --vault " + quoted_for_shell(global.vault);
  if (!global.server.empty()) get += " --server " + quoted_for_shell(global.server);
  get += concat(" get --previous 1 ", name.starts_with('-') ? "-- " : "",
                quoted_for_shell(escaped(name)));
  warn(concat(new_file.empty() ? "removed" : new_file + ": replaces", " what ",
              old_file.empty() ? "a file that the vault has no record of" : old_file, " had",
              is_first_of_several ? " under the same names, starting with " + name : "",
              ". To read that back: ", get));
}

Result run_add(const GlobalOptions& global, const vault::AddOptions& given) {
  vault::AddOptions options = given;
  options.on_displaced = std::bind_front(tell_of_displaced, global);
  const vault::Client client = open_vault(global, Access::exclusive);
  const vault::AddSummary summary = vault::add_files(client, options, global.workers());
  if (summary.removed > 0) {
    say(concat("removed ", counted(summary.removed, "document"), " that the files no longer hold"));
  }
  print(concat(summary.added, " added, ", summary.replaced, " replaced, ", summary.unchanged,
               " unchanged, ", summary.skipped, " skipped, ", summary.failed, " failed\n"));
  return {.has_error = summary.failed > 0};
}

struct RemoveOptions {
  std::vector<std::string> names;
};

Result run_remove(const GlobalOptions& global, const RemoveOptions& options) {
  const vault::Client client = open_vault(global, Access::exclusive);
  const vault::RemoveSummary summary = vault::remove_documents(
      client, options.names, warn, std::bind_front(tell_of_displaced, global));
  for (const std::string& typed : summary.not_found) say(concat("no document is named ", typed));
  print(concat(summary.removed, " removed\n"));
  return {.found_nothing = !summary.not_found.empty()};
}

struct GrantOptions {
  party::Role role = party::Role::user;
  std::string out;
};

Result run_grant(const GlobalOptions& global, const GrantOptions& options) {
  const vault::Client client = open_vault(global, Access::shared);
  const bool has_embedded_server = client.transport().server.empty();
  if (options.role == party::Role::user) {
    vault::grant_user(client, options.out);
    say(concat("wrote a user's vault to ", options.out, "; it can read every document"));
    if (has_embedded_server) say("it needs --server HOST:PORT, where `espcks serve` runs");
  } else {
    vault::grant_server(client, options.out);
    say(concat("wrote a server's vault to ", options.out, "; run `espcks serve` on it",
               has_embedded_server ? ", then use --server HOST:PORT from here on" : ""));
  }
  return {};
}

struct RebuildOptions {
  std::optional<std::uint32_t> capacity;
  bool accepts_loss = false;
};

Result run_rebuild(const GlobalOptions& global, const RebuildOptions& options) {
  vault::Client client = open_vault(global, Access::exclusive);
  const auto [documents, versions_dropped] =
      vault::rebuild(client, options.capacity, options.accepts_loss);
  print(concat(counted(documents, "document"), " rebuilt under new keys\n"));
  say(concat("dropped ", counted(versions_dropped, "version"),
             " that had been replaced or removed"));
  say("earlier grants to users no longer work");
  return {};
}

}  // namespace

void define_init(CommandLine& line) {
  constexpr const char* kFooter = R"(Which profile?
  repaired  The default, and the one for real documents.
  paper     The scheme as printed. It leaks what it claims to hide: for study only.)";
  auto [flags, options] = line.add({"init", "Make a new vault, with new keys", kFooter}, run_init);
  add_profile_flag(flags, options.profile);
  add_capacity_flag(flags, options.capacity);
}

void define_add(CommandLine& line) {
  auto [flags, options] = line.add({"add", "Add files and folders, or replace those that changed",
                                    "Example:\n  espcks add notes/ inbox.mbox"},
                                   run_add);
  options.on_skip = report_skip;
  options.on_warning = warn;
  flags.texts("PATH", "", options.paths, "Files and folders").required();
  flags.toggle("--prune", options.prunes, "Also remove what has gone from these folders");
  flags.toggle("--replace", options.replaces,
               "Take names from other files, and forget the flags that these were read with");
  add_read_flags(flags, options.read);
}

void define_remove(CommandLine& line) {
  auto [flags, options] = line.add(
      {"remove", "Remove documents", "Example:\n  espcks remove notes/old.txt"}, run_remove);
  flags.texts("NAME", "", options.names, "A name that search prints, a folder or a mailbox")
      .required();
}

void define_grant(CommandLine& line) {
  auto [flags, options] =
      line.add({"grant", "Write a vault for a search user or for the server",
                "Example:\n  espcks grant user for-alice --server 127.0.0.1:7433"},
               run_grant);
  flags
      .choice("ROLE", options.role, {{"user", party::Role::user}, {"server", party::Role::server}},
              "A user can search and get. The server can read nothing.")
      .required();
  flags.text("OUT", "DIR", options.out, "A new folder").required();
}

void define_rebuild(CommandLine& line) {
  auto [flags, options] =
      line.add({"rebuild", "Re-encrypt under new keys: reclaims space and revokes users",
                "It drops the earlier versions that `get --previous` reads. It also recovers an "
                "owner's\nvault that is behind its server."},
               run_rebuild);
  add_capacity_flag(flags, options.capacity);
  flags.toggle("--accept-loss", options.accepts_loss, "Go on although the server has lost updates");
}

}  // namespace espcks::cli
