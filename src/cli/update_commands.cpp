#include <map>

#include "cli/commands.hpp"
#include "cli/terminal.hpp"
#include "cli/tracker.hpp"
#include "scheme/base/text.hpp"
#include "vault/client/create.hpp"
#include "vault/client/rebuild.hpp"

namespace espcks::cli {
namespace {

using Outcome = vault::Writer::Outcome;

constexpr std::uint32_t kDefaultCapacity = 100'000;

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
  documents::ReadOptions options = arguments.read;
  options.keyword_rule = client.keys().keyword_rule;
  Tracker tracker(client, arguments);
  std::map<Outcome, std::size_t> tally;
  Skipped skipped;
  const auto put = [&](Document document) { ++tally[tracker.put(std::move(document))]; };
  read_inputs(arguments, options,
              {.on_document = put,
               .objection_to = std::bind_front(&Tracker::objection_to, &tracker),
               .on_file = std::bind_front(&Tracker::record, &tracker)},
              skipped);
  tracker.follow_moves();
  if (arguments.prunes) tracker.prune(skipped.names, skipped.failed > 0);
  if (const std::size_t gone = tracker.commit(); gone > 0) {
    say(concat("removed ", counted(gone, "document"), " that the files no longer hold"));
  }
  print(concat(tally[Outcome::added], " added, ", tally[Outcome::replaced], " replaced, ",
               tally[Outcome::unchanged], " unchanged, ", skipped.harmless, " skipped, ",
               skipped.failed, " failed\n"));
  return skipped.failed == 0 ? kSuccess : kFailure;
}

int run_remove(const Arguments& arguments) {
  const vault::Client client = arguments.open_vault(Access::exclusive);
  Tracker tracker(client, arguments);
  std::vector<std::string> names;
  bool all_found = true;
  for (const std::string& typed : arguments.items) {
    const auto found = tracker.documents_named(typed);
    if (found.empty()) say(concat("no document is named ", typed));
    all_found = all_found && !found.empty();
    names.insert(names.end(), found.begin(), found.end());
  }
  for (const std::string& name : names) tracker.erase(name);
  print(concat(tracker.commit(), " removed\n"));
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
