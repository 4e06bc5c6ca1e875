// The commands that read a vault. Each closes it before printing, since the reader of a pipe may be
// waiting to update it.
#include <nlohmann/json.hpp>

#include "cli/terminal.hpp"
#include "cli/vault/vault_commands.hpp"
#include "leakage/parties/profiles.hpp"
#include "tools/common/table.hpp"
#include "vault/client/reader.hpp"
#include "vault/documents/keywords.hpp"
#include "vault/store/owner_store.hpp"
#include "vault/sync/typed_names.hpp"

namespace espcks::cli {
namespace {

using Json = nlohmann::json;

void print_json(const Json& json) { print(json.dump(2, ' ', /*ensure_ascii=*/true) + "\n"); }

Json describe_index(party::Role role, const wire::State& state) {
  Json status{{"role", party::name_of(role)},    {"profile", audit::name_of(state.param.profile)},
              {"id", to_hex(state.param.vault)}, {"batches", state.batch},
              {"entries", state.entries},        {"counters", state.keywords}};
  if (state.param.capacity != 0) status["capacity"] = state.param.capacity;
  return status;
}

Json server_status(const Path& folder) {
  store::FolderStore store(folder / vault::kServerFolderName);
  return describe_index(party::Role::server, stored_state(store));
}

Json client_status(const vault::Client& client) {
  const wire::State state = vault::Reader(client, vault::Reader::Rollback::accept).state();
  Json status = describe_index(client.transport().role, state);
  status["server"] = client.transport().server.empty() ? "embedded" : client.transport().server;
  if (client.transport().role == party::Role::owner) {
    const vault::OwnerFiles files = client.owner_files();
    const store::Summary summary = store::OwnerStore(files.state).summary();
    status["documents"] = summary.documents;
    status["interrupted"] = std::filesystem::exists(files.pending);
    status["in_step"] = summary.batch == state.batch && summary.r == state.r;
  }
  return status;
}

struct NameFormat {
  bool json = false;
  bool null = false;
};

void add_name_format_flags(Flags& flags, NameFormat& format) {
  const Flag json = flags.toggle("--json", format.json, "Print JSON");
  flags.toggle("-0,--null", format.null, "Print exact names, each ended by a zero byte")
      .excludes({json});
}

/// With --json, the names are the `field` of `json`.
void print_names(NameFormat format, std::vector<std::string> names, Json json, const char* field) {
  if (format.json) {
    for (std::string& name : names) name = as_json_text(name);
    json[field] = names;
    return print_json(json);
  }
  std::string text;
  for (const std::string& name : names) text += format.null ? name + '\0' : escaped(name) + '\n';
  print(text);
}

struct SearchOptions {
  std::vector<std::string> words;
  NameFormat format;
};

Result run_search(const GlobalOptions& global, const SearchOptions& options) {
  std::string typed;
  for (const std::string& word : options.words) typed += word + " ";
  std::vector<std::string> keywords;
  std::vector<std::string> names;
  {
    const vault::Client client = open_vault(global, Access::shared);
    const std::uint8_t rule = client.keys().keyword_rule;
    if (const auto warning = documents::query_warning(typed, rule)) warn(*warning);
    keywords = documents::query_keywords(typed, rule);
    names = vault::Reader(client).search(keywords);
  }
  print_names(options.format, names, {{"query", keywords}}, "matches");
  return {.found_nothing = names.empty()};
}

struct ListOptions {
  bool lists_removed = false;
  NameFormat format;
};

Result run_list(const GlobalOptions& global, const ListOptions& options) {
  std::vector<std::string> names;
  {
    const vault::Client client = open_vault(global, Access::shared);
    vault::Reader reader(client);
    names = options.lists_removed ? reader.removed_names() : reader.names();
  }
  print_names(options.format, std::move(names), {}, "documents");
  return {};
}

struct GetOptions {
  std::string name;
  std::optional<std::size_t> previous;
};

std::optional<std::string> current_version(vault::Reader& reader, const std::string& typed) {
  bool was_removed = false;
  for (const std::string& name : vault::spellings_of(typed)) {
    const vault::Reader::Versions versions = reader.versions_of(name);
    if (!versions.live.empty()) return reader.body_of(*versions.live.begin(), name);
    was_removed |= !versions.earlier.empty();
  }
  say(concat("no document is named ", typed,
             was_removed ? "; one was, and --previous 1 reads it" : ""));
  return std::nullopt;
}

std::optional<std::string> previous_version(vault::Reader& reader, const std::string& typed,
                                            std::size_t back) {
  for (const std::string& name : vault::spellings_of(typed)) {
    const auto [live, earlier] = reader.versions_of(name);
    if (live.empty() && earlier.empty()) continue;
    if (back <= earlier.size()) return reader.body_of(earlier[earlier.size() - back], name);
    say(concat(typed, " has ", counted(earlier.size(), "earlier version"),
               " since the last rebuild"));
    return std::nullopt;
  }
  say(concat("no document has been named ", typed, " since the last rebuild"));
  return std::nullopt;
}

Result run_get(const GlobalOptions& global, const GetOptions& options) {
  std::optional<std::string> body;
  {
    const vault::Client client = open_vault(global, Access::shared);
    vault::Reader reader(client);
    body = options.previous ? previous_version(reader, options.name, *options.previous)
                            : current_version(reader, options.name);
  }
  if (body) print(*body);
  return {.found_nothing = !body};
}

struct StatusOptions {
  bool json = false;
};

Result run_status(const GlobalOptions& global, const StatusOptions& options) {
  const bool is_server = vault::load_transport_file(global.vault).role == party::Role::server;
  const Json status =
      is_server ? server_status(global.vault) : client_status(open_vault(global, Access::shared));
  if (options.json) {
    print_json(status);
    return {};
  }
  Table table;
  for (const auto& [key, value] : status.get_ref<const Json::object_t&>()) {
    table.push_back({key, value.is_string() ? value.get<std::string>() : value.dump()});
  }
  print(render_table(table));
  return {};
}

}  // namespace

void define_search(CommandLine& line) {
  auto [flags, options] = line.add({"search", "List the documents that have all the words",
                                    "Example:\n  espcks search cafe smith"},
                                   run_search);
  flags.texts("WORD", "", options.words, "Case and accents do not matter").required();
  add_name_format_flags(flags, options.format);
}

void define_list(CommandLine& line) {
  auto [flags, options] = line.add({"list", "List all the documents"}, run_list);
  flags.toggle("--removed", options.lists_removed,
               "List instead the removed ones, which get --previous can read");
  add_name_format_flags(flags, options.format);
}

void define_get(CommandLine& line) {
  auto [flags, options] = line.add({"get", "Write a document's original bytes to stdout",
                                    "Example:\n  espcks get notes/plan.txt > plan.txt"},
                                   run_get);
  flags.text("NAME", "", options.name, "A name that search prints").required();
  flags.number<std::size_t>(
      "--previous", options.previous, 1, UINT32_MAX,
      "The Nth version before the current one; of a removed document, 1 is its last");
}

void define_status(CommandLine& line) {
  auto [flags, options] = line.add({"status", "Describe the vault and its index"}, run_status);
  flags.toggle("--json", options.json, "Print JSON");
}

}  // namespace espcks::cli
