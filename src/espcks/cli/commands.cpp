#include "espcks/cli/commands.hpp"

#include "espcks/base/text.hpp"
#include "espcks/cli/terminal.hpp"
#include "espcks/party/session.hpp"

namespace espcks::cli {

Workers Arguments::workers() const { return Workers(threads, show_progress); }

vault::Client Arguments::open_vault(Access access) const {
  const auto on_wait = [] { say("waiting for another command on this vault"); };
  return {{vault, server, workers(), on_wait}, access};
}

std::vector<std::string> spellings_of(const std::string& typed) {
  std::vector<std::string> names{unescaped(typed)};
  for (const std::string& name : {typed, documents::name_of(unescaped(typed))}) {
    if (std::ranges::find(names, name) == names.end()) names.push_back(name);
  }
  return names;
}

wire::State stored_state(store::Store& store) {
  const auto in_service = store.in_service();
  if (!in_service) {
    throw Error("this vault holds no server data; make a server's with `espcks grant server OUT`");
  }
  party::Link link(std::make_unique<party::Session>(store, party::Role::user));
  return link.call<wire::State>(wire::Hello{*in_service});
}

Skipped read_inputs(const Arguments& arguments, documents::Listener listener) {
  Skipped skipped;
  listener.on_warning = warn;
  listener.on_skip = [&](const documents::Skip& skip) {
    ++(skip.is_failure ? skipped.failed : skipped.harmless);
    say(concat(skip.is_failure ? "failed: " : "skipped: ", skip.name, ": ", skip.reason));
  };
  documents::read_documents(arguments.items, arguments.read, arguments.workers(), listener);
  return skipped;
}

}  // namespace espcks::cli
