#include "cli/commands.hpp"

#include "cli/terminal.hpp"
#include "scheme/base/text.hpp"
#include "scheme/party/session.hpp"

namespace espcks::cli {

Workers Arguments::workers() const { return Workers(threads, show_progress); }

std::uint64_t Arguments::seed_or_any() const {
  return seed.value_or(crypto::system_random().below(1'000'000'000));
}

audit::Launcher Arguments::launcher(const std::string& command) const {
  return command.empty() ? nullptr : audit::shell_launcher(command, std::chrono::seconds(timeout));
}

vault::Client Arguments::open_vault(Access access) const {
  const auto on_wait = [] { say("waiting for another command on this vault"); };
  return {{vault, server, workers(), on_wait, warn}, access};
}

wire::State stored_state(store::Store& store) {
  const auto in_service = store.in_service();
  if (!in_service) {
    throw Error("this vault holds no server data; make a server's with `espcks grant server OUT`");
  }
  party::Link link(std::make_unique<party::Session>(store, party::Role::user));
  return link.call<wire::State>(wire::Hello{*in_service});
}

void Skipped::note(const documents::Skip& skip) {
  ++(skip.is_failure ? failed : harmless);
  names.insert(skip.name);
  say(concat(skip.is_failure ? "failed: " : "skipped: ", skip.name, ": ", skip.reason));
}

void read_inputs(const Arguments& arguments, const documents::ReadOptions& options,
                 documents::Listener listener, Skipped& skipped) {
  listener.on_warning = warn;
  listener.on_skip = std::bind_front(&Skipped::note, &skipped);
  documents::read_documents(arguments.items, options, arguments.workers(), listener);
}

}  // namespace espcks::cli
