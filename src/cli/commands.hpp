#pragma once

#include <optional>
#include <set>

#include "audit/checks/auditor.hpp"
#include "audit/run/peer.hpp"
#include "vault/client/client.hpp"
#include "vault/documents/read.hpp"

/// Each command returns its exit code, and throws on an error.
namespace espcks::cli {

inline constexpr int kSuccess = 0;
inline constexpr int kNothingFound = 1;
inline constexpr int kHasFindings = 1;
inline constexpr int kFailure = 2;

/// What an audit judges.
enum class Only : std::uint8_t { all, leakage, conformance };

inline constexpr unsigned kUsualTimeout = 30;  // in seconds

struct Arguments {
  std::string program = "espcks";  // as it was called
  std::string vault = ".espcks";
  std::string server;
  unsigned threads = 0;
  bool json = false;
  bool null = false;
  bool accepts_loss = false;
  bool prunes = false;

  scheme::Profile profile = scheme::Profile::repaired;
  std::optional<std::uint32_t> capacity;
  std::vector<std::string> items;  // paths, names or words
  documents::ReadOptions read;

  party::Role role = party::Role::user;
  std::string out;
  std::string listen = "127.0.0.1:7433";
  std::string trace;

  std::string workload;
  std::string check;
  std::string versus;
  std::string replay;
  std::string html;
  std::string junit;
  std::string shrink;
  std::string client_command;
  std::string server_command;
  std::string leakage_command;
  std::size_t histories = 250'000;
  std::vector<double> known;  // in percent
  std::string query_log;
  Only only = Only::all;
  unsigned timeout = kUsualTimeout;
  std::size_t mutations = 1000;
  std::vector<std::string> queries;
  audit::LeakageFunction leakage = audit::LeakageFunction::corrected;
  std::optional<std::uint64_t> seed;
  std::size_t samples = 50;
  std::size_t runs = 200;
  bool compare = false;
  bool injection = false;
  bool prints_workload = false;
  bool shows_rows = false;
  bool shows_all = false;
  scheme::Profile explained_profile = scheme::Profile::paper;

  [[nodiscard]] Workers workers() const;
  [[nodiscard]] std::uint64_t seed_or_any() const;
  /// None for an empty command.
  [[nodiscard]] audit::Launcher launcher(const std::string& command) const;
  [[nodiscard]] vault::Client open_vault(Access access) const;
};

struct Skipped {
  std::size_t harmless = 0;
  std::size_t failed = 0;
  std::set<std::string> names;

  /// Also names it on stderr.
  void note(const documents::Skip& skip);
};

/// Reads the documents under `arguments.items`.
void read_inputs(const Arguments& arguments, const documents::ReadOptions& options,
                 documents::Listener listener, Skipped& skipped);

/// The state of the index that this folder holds.
wire::State stored_state(store::Store& store);

int run_init(const Arguments& arguments);
int run_add(const Arguments& arguments);
int run_remove(const Arguments& arguments);
int run_search(const Arguments& arguments);
int run_list(const Arguments& arguments);
int run_get(const Arguments& arguments);
int run_status(const Arguments& arguments);
int run_grant(const Arguments& arguments);
int run_rebuild(const Arguments& arguments);
int run_serve(const Arguments& arguments);
int run_explain(const Arguments& arguments);
int run_audit(const Arguments& arguments);
int run_refute(const Arguments& arguments);
int run_attack(const Arguments& arguments);
int run_versus(const Arguments& arguments, const audit::Settings& settings);
int run_injection(const Arguments& arguments, const audit::Settings& settings);

}  // namespace espcks::cli
