#pragma once

#include "cli/command_line.hpp"
#include "cli/shared_flags.hpp"
#include "cli/shell_line.hpp"

namespace espcks::cli {

struct AuditOptions {
  /// What is judged.
  enum class Only : std::uint8_t { all, leakage, conformance };

  HistoryOptions history;
  scheme::Profile profile = scheme::Profile::repaired;
  audit::KeywordBound keyword_bound;
  std::optional<audit::LeakageFunction> leakage;
  std::optional<std::uint64_t> seed;

  // Each of these runs something else in place of one audit of the history.
  bool compare = false;
  std::string check;
  std::string replay;
  std::string versus;
  std::size_t runs = 200;  // for `versus`
  bool injection = false;
  bool prints_workload = false;

  // Somebody else's implementation.
  std::string client_command;
  std::string server_command;
  std::size_t mutations = 1000;
  Only only = Only::all;
  unsigned timeout = kUsualTimeout;

  // The outputs.
  bool json = false;
  bool shows_rows = false;
  std::string html;
  std::string trace;
  std::string junit;
  std::string shrink;
  unsigned shrink_time = kUsualShrinkTime;
};

Result run_audit(const GlobalOptions& global, const AuditOptions& options);

/// The shell command that runs the case which --shrink saved.
ShellLine replay_command(const std::string& program, const AuditOptions& options,
                         bool is_conversation, std::uint64_t seed);

}  // namespace espcks::cli
