#include <map>

#include "espcks/base/text.hpp"
#include "espcks/cli/commands.hpp"
#include "espcks/cli/terminal.hpp"
#include "espcks/vault/create.hpp"
#include "espcks/vault/rebuild.hpp"
#include "espcks/vault/writer.hpp"

namespace espcks::cli {
namespace {

using Outcome = vault::Writer::Outcome;

constexpr std::uint32_t kDefaultCapacity = 100'000;

std::vector<std::string> messages_of(vault::Writer& writer, const std::string& mailbox) {
  auto names = writer.names_starting_with(mailbox + "#");
  std::erase_if(names, [&](const auto& name) { return !documents::is_message_of(mailbox, name); });
  return names;
}

/// A mailbox that has shrunk, or has grown from one message, leaves documents behind.
std::size_t erase_vanished(vault::Writer& writer, const std::string& file,
                           std::span<const documents::Item> items) {
  std::set<std::string_view> present;
  for (const documents::Item& item : items) present.insert(item.name);
  std::vector<std::string> earlier = messages_of(writer, file);
  earlier.push_back(file);
  std::size_t erased = 0;
  for (const std::string& name : earlier) {
    // A file may really be called "notes#2".
    std::error_code ignored;
    const bool is_own_file = name != file && std::filesystem::exists(name, ignored);
    if (!present.contains(name) && !is_own_file && writer.erase(name)) ++erased;
  }
  return erased;
}

/// The document that `typed` names, or else all those in that folder or mailbox.
std::vector<std::string> documents_named(vault::Writer& writer, const std::string& typed) {
  for (const std::string& name : spellings_of(typed)) {
    if (writer.contains(name)) return {name};
  }
  const std::string path = documents::name_of(unescaped(typed));
  if (path.empty()) return {};
  const auto in_folder = writer.names_starting_with(path + "/");
  return in_folder.empty() ? messages_of(writer, path) : in_folder;
}

}  // namespace

int run_init(const Arguments& arguments) {
  const bool is_paper = arguments.profile == scheme::Profile::paper;
  if (arguments.capacity && !is_paper) {
    throw Error("--capacity is for --profile paper; the repaired profile has no limit");
  }
  vault::create_owner(arguments.vault, arguments.profile,
                      is_paper ? arguments.capacity.value_or(kDefaultCapacity) : 0,
                      arguments.server);
  if (is_paper) {
    warn("the paper profile is unsafe: the server can read its filter. Use it only for study");
  }
  say(concat("made a vault at ", arguments.vault, "; its keys cannot be recovered if it is lost"));
  if (!arguments.server.empty())
    say("next, make the server's vault with `espcks grant server OUT`");
  return kSuccess;
}

int run_add(const Arguments& arguments) {
  const vault::Client client = arguments.open_vault(Access::exclusive);
  vault::Writer writer(client);
  std::map<Outcome, std::size_t> tally;
  const auto put = [&](Document document) { ++tally[writer.put(std::move(document))]; };
  std::size_t vanished = 0;
  const auto tidy = [&](const std::string& file, std::span<const documents::Item> items) {
    vanished += erase_vanished(writer, file, items);
  };
  const Skipped skipped = read_inputs(arguments, {.on_document = put, .on_file = tidy});
  writer.commit();
  if (vanished > 0)
    say(concat("removed ", counted(vanished, "document"), " that the files no longer hold"));
  print(concat(tally[Outcome::added], " added, ", tally[Outcome::replaced], " replaced, ",
               tally[Outcome::unchanged], " unchanged, ", skipped.harmless, " skipped, ",
               skipped.failed, " failed\n"));
  return skipped.failed == 0 ? kSuccess : kFailure;
}

int run_remove(const Arguments& arguments) {
  const vault::Client client = arguments.open_vault(Access::exclusive);
  vault::Writer writer(client);
  std::vector<std::string> names;
  std::set<std::string> seen;
  bool all_found = true;
  for (const std::string& typed : arguments.items) {
    const auto found = documents_named(writer, typed);
    if (found.empty()) say(concat("no document is named ", typed));
    all_found = all_found && !found.empty();
    for (const std::string& name : found) {
      if (seen.insert(name).second) names.push_back(name);
    }
  }
  for (const std::string& name : names) writer.erase(name);
  writer.commit();
  print(concat(names.size(), " removed\n"));
  return all_found ? kSuccess : kNothingFound;
}

int run_grant(const Arguments& arguments) {
  const vault::Client client = arguments.open_vault(Access::shared);
  if (arguments.role == party::Role::user) {
    vault::grant_user(client, arguments.out);
    say(concat("wrote a user's vault to ", arguments.out, "; it can read every document"));
    if (client.transport().server.empty())
      say("it needs --server HOST:PORT, where `espcks serve` runs");
    return kSuccess;
  }
  vault::grant_server(client, arguments.out);
  say(concat(
      "wrote a server's vault to ", arguments.out, "; run `espcks serve` on it",
      client.transport().server.empty() ? ", then use --server HOST:PORT from here on" : ""));
  return kSuccess;
}

int run_rebuild(const Arguments& arguments) {
  vault::Client client = arguments.open_vault(Access::exclusive);
  const std::size_t documents = vault::rebuild(client, arguments.capacity, arguments.accepts_loss);
  print(concat(counted(documents, "document"), " rebuilt under new keys\n"));
  say("earlier grants to users no longer work");
  return kSuccess;
}

}  // namespace espcks::cli
