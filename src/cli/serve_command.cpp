#include <sys/signalfd.h>
#include <unistd.h>

#include <atomic>
#include <csignal>

#include "audit/seen/trace.hpp"
#include "cli/commands.hpp"
#include "cli/terminal.hpp"
#include "scheme/base/text.hpp"
#include "scheme/party/session.hpp"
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

/// Setup reached this server through `grant`, so its trace starts from what Setup stored.
void record_stored_setup(store::Store& store, const scheme::Parameters& param,
                         const audit::Sink& sink) {
  const auto record = [&](const wire::Message& request) {
    sink({0, Role::owner, true, wire::encode(request)});
    sink({0, Role::owner, false, wire::encode(wire::Ok{})});
  };
  const auto database = store.open(param.vault);
  database->begin_read();
  record(wire::Setup{param});
  wire::for_each_frame(database->count_of_cells(0), wire::kCellsPerFrame,
                       [&](auto begin, auto end) {
                         std::vector<scheme::CellPlace> places;
                         for (auto l = begin; l < end; ++l)
                           places.push_back({0, static_cast<scheme::Position>(l)});
                         record(wire::Cells{database->cells_at(places)});
                       });
  record(wire::Commit{});
}

}  // namespace

int run_serve(const Arguments& arguments) {
  const vault::TransportFile transport = vault::load_transport_file(arguments.vault);
  store::FolderStore store(Path(arguments.vault) / vault::kServerFolderName);
  const wire::State state = stored_state(store);
  vault::require_not_handed_over(arguments.vault);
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
    auto session = std::make_unique<party::Session>(store, role, Workers(arguments.threads));
    return audit::recorded(std::move(session), connections++, role, sink);
  };
  std::atomic<bool> trace_failed = false;
  {
    net::Server server(arguments.listen, key_of, start_session);
    if (!arguments.trace.empty()) {
      trace = std::make_unique<audit::TraceFile>(arguments.trace, audit::TraceFile::Mode::append);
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
      if (trace->was_empty() && state.batch == 0) record_stored_setup(store, state.param, sink);
      if (trace->was_empty() && state.batch != 0) {
        warn("this trace starts after the first update, so `audit --check` cannot use it");
      }
    }
    print(concat("listening on ", server.address(), "\n"));
    server.run(stop);
  }
  return trace_failed ? kFailure : kSuccess;
}

}  // namespace espcks::cli
