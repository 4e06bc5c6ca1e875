#include <nlohmann/json.hpp>

#include "audit/report/render.hpp"
#include "audit/run/deployment.hpp"
#include "cli/commands.hpp"
#include "cli/terminal.hpp"
#include "cli/typed.hpp"
#include "scheme/base/text.hpp"
#include "vault/client/reader.hpp"
#include "vault/store/owner_store.hpp"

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

/// `json` gets the names as its `field`.
void print_names(const Arguments& arguments, std::vector<std::string> names, Json json,
                 const char* field) {
  if (arguments.json) {
    for (std::string& name : names) name = as_json_text(name);
    json[field] = names;
    return print_json(json);
  }
  std::string text;
  for (const std::string& name : names) text += arguments.null ? name + '\0' : escaped(name) + '\n';
  print(text);
}

}  // namespace

// The vault is closed before printing, since the reader of a pipe may be waiting to update it.

int run_search(const Arguments& arguments) {
  std::string typed;
  for (const std::string& word : arguments.items) typed += word + " ";
  std::vector<std::string> keywords;
  std::vector<std::string> names;
  {
    const vault::Client client = arguments.open_vault(Access::shared);
    keywords = read_query(typed, client.keys().keyword_rule);
    names = vault::Reader(client).search(keywords);
  }
  print_names(arguments, names, {{"query", keywords}}, "matches");
  return names.empty() ? kNothingFound : kSuccess;
}

int run_list(const Arguments& arguments) {
  std::vector<std::string> names = vault::Reader(arguments.open_vault(Access::shared)).names();
  print_names(arguments, std::move(names), {}, "documents");
  return kSuccess;
}

int run_get(const Arguments& arguments) {
  std::optional<std::string> body;
  {
    const vault::Client client = arguments.open_vault(Access::shared);
    vault::Reader reader(client);
    for (const std::string& name : spellings_of(arguments.items.at(0))) {
      if (!body) body = reader.get(name);
    }
  }
  body ? print(*body) : say(concat("no document is named ", arguments.items.at(0)));
  return body ? kSuccess : kNothingFound;
}

int run_status(const Arguments& arguments) {
  const bool is_server = vault::load_transport_file(arguments.vault).role == party::Role::server;
  const Json status = is_server ? server_status(arguments.vault)
                                : client_status(arguments.open_vault(Access::shared));
  if (arguments.json) {
    print_json(status);
    return kSuccess;
  }
  audit::Table table;
  for (const auto& [key, value] : status.get_ref<const Json::object_t&>()) {
    table.push_back({key, value.is_string() ? value.get<std::string>() : value.dump()});
  }
  print(audit::render_table(table));
  return kSuccess;
}

}  // namespace espcks::cli
