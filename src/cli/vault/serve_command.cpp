#include <sys/signalfd.h>
#include <unistd.h>

#include <atomic>
#include <csignal>

#include "cli/terminal.hpp"
#include "cli/vault/vault_commands.hpp"
#include "scheme/party/session.hpp"
#include "support/text.hpp"
#include "tools/report/trace_file.hpp"
#include "vault/net/server.hpp"

namespace espcks::cli {
namespace {

using party::Role;

/// Readable once SIGTERM or SIGINT has come. Threads started later inherit the mask.
Descriptor stop_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGTERM);
  sigaddset(&signals, SIGINT);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  Descriptor stop(signalfd(-1, &signals, SFD_CLOEXEC));
  if (stop.get() < 0) throw_errno("watch for signals");
  return stop;
}

struct ServeOptions {
  std::string listen = "127.0.0.1:7433";
  std::string trace;
};

Result run_serve(const GlobalOptions& global, const ServeOptions& options) {
  const vault::TransportFile transport = vault::load_transport_file(global.vault);
  store::FolderStore store(Path(global.vault) / vault::kServerFolderName);
  const wire::State state = stored_state(store);
  vault::require_not_handed_over(global.vault);
  const Descriptor stop = stop_signals();

  std::unique_ptr<audit::TraceFile> trace;
  audit::Sink sink;
  std::atomic<std::uint64_t> connections = 0;
  const auto key_of = [&](Role role) {
    if (role == Role::owner) return transport.key;
    const auto in_service = store.in_service();
    if (!in_service) throw Error("no index is in service");
    return net::user_key(transport.key, *in_service);
  };
  const auto start_session = [&](Role role) {
    auto session = std::make_unique<party::Session>(store, role, Workers(global.threads));
    return audit::recorded(std::move(session), connections++, role, sink);
  };
  std::atomic<bool> trace_failed = false;
  {
    net::Server server(options.listen, key_of, start_session);
    if (!options.trace.empty()) {
      trace = std::make_unique<audit::TraceFile>(options.trace);
      connections = trace->first_free_connection();
      // A trace with a gap would mislead an audit, so the server stops with it.
      sink = [&](const audit::Frame& frame) {
        try {
          trace->write(frame);
        } catch (const Error& error) {
          if (!trace_failed.exchange(true)) say(error.what());
          ::kill(::getpid(), SIGTERM);
          throw;
        }
      };
      if (trace->was_empty() && state.batch == 0)
        audit::record_stored_setup(store, state.param, sink);
      if (trace->was_empty() && state.batch != 0) {
        warn("this trace starts after the first update, so `audit --check` cannot use it");
      }
    }
    print(concat("listening on ", server.address(), "\n"));
    server.run(stop);
  }
  return {.has_error = trace_failed};
}

}  // namespace

void define_serve(CommandLine& line) {
  auto [flags, options] =
      line.add({"serve", "Run the server over TLS, until SIGTERM",
                "Example:\n  espcks --vault for-server serve --listen 127.0.0.1:0"},
               run_serve);
  flags.text("--listen", "HOST:PORT", options.listen, "Default: 127.0.0.1:7433");
  flags.text("--trace", "FILE", options.trace, "Append all that the server sees to this file");
}

}  // namespace espcks::cli
