#include "audit/profiles.hpp"
#include "cli/audit_options.hpp"
#include "cli/commands.hpp"

namespace espcks::cli {
namespace {

using Only = AuditOptions::Only;

constexpr CommandHelp kAuditHelp{"audit", "Compare what the server sees with a leakage function",
                                 R"(Examples:
  espcks audit ~/notes --query "budget 2024"
  espcks audit --workload table3.txt --profile paper --leakage paper --html report.html
  espcks audit --check server.jsonl --workload history.txt
  espcks audit --client-command "python3 my_client.py" --only conformance --shrink small.jsonl

With no PATH and no workload, it runs a built-in history.
A workload has one step a line: add ID WORD..., del ID WORD..., commit, search WORD...
A line may also be JSON: {"step":"add","id":"my notes.txt","words":["#1","fig"]}
Exit codes: 0 no finding, 1 a finding, 2 error.)"};

struct DriverFlags {
  Flag server;
  Flag replay;
};

/// The flags for somebody else's implementation. None of them goes with one of `other_modes`.
DriverFlags add_driver_flags(Flags& flags, AuditOptions& options,
                             const std::vector<Flag>& other_modes) {
  const Flag client =
      flags.shell_command("--client-command", options.client_command,
                          "Audit this client, which speaks the protocol of drivers.md");
  const Flag server =
      flags.shell_command("--server-command", options.server_command, "Audit this server");
  const Flag mutations = flags
                             .number("--mutations", options.mutations, 0U, 1'000'000'000U,
                                     "Mutated conversations to send the server (default: 1000)")
                             .needs(server);
  const Flag only = flags.choice("--only", options.only,
                                 {{"conformance", Only::conformance}, {"leakage", Only::leakage}},
                                 "conformance: fail only on the implementation's own mistakes. "
                                 "leakage: judge a changed scheme by what the server sees");
  const Flag timeout = add_timeout_flag(flags, options.timeout);
  for (Flag flag : {client, server, only, timeout}) flag.excludes(other_modes);
  const Flag replay =
      flags
          .text("--replay", "TRACE", options.replay, "Send the server a conversation from --shrink")
          .needs(server)
          .excludes({client, mutations});
  return {server, replay};
}

std::string quoted_for_shell(const std::string& word) {
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 ||
           std::string_view("-_./+,:@").find(static_cast<char>(c)) != std::string_view::npos;
  };
  if (std::ranges::all_of(word, is_plain)) return word;
  return concat("'", replaced(word, "'", "'\\''"), "'");
}

}  // namespace

void define_audit(CommandLine& line) {
  using scheme::Profile;
  auto [flags, options] = line.add(kAuditHelp, run_audit);
  const auto [paths, workload] =
      add_history_flags(flags, options.history, "Documents to build a history from",
                        "Queries to sample; each is asked twice (default: 50)");
  const Flag profile = flags.choice(
      "--profile", options.profile,
      {{"repaired", Profile::repaired}, {"paper", Profile::paper}, {"odxt", Profile::odxt}},
      "Default: repaired");
  add_leakage_flag(flags, options.leakage);
  const Flag compare =
      flags.toggle("--compare", options.compare, "Set the three profiles side by side");
  add_seed_flag(flags, options.seed);
  const Flag json = flags.toggle("--json", options.json, "Print JSON");
  const Flag rows =
      flags.toggle("--rows", options.shows_rows, "Show each search's rows, as allowed and as seen")
          .excludes({json});
  const Flag html =
      flags.text("--html", "FILE", options.html, "Also write a page that draws each finding");
  const Flag trace =
      flags.text("--trace", "FILE", options.trace, "Also write the trace").excludes({compare});
  const Flag check =
      flags.text("--check", "TRACE", options.check, "Audit a recorded trace of the workload")
          .needs(workload)
          .excludes({compare, trace});
  const Flag versus =
      flags.text("--versus", "FILE", options.versus, "Try to tell this workload from the other")
          .needs(workload)
          .excludes({compare, trace, check, html, rows});
  flags.number("--runs", options.runs, 1U, 1'000'000U, "Runs of each workload (default: 200)")
      .needs(versus);
  const Flag injection =
      flags.toggle("--injection", options.injection, "The same as `attack --injection`")
          .excludes({paths, workload, profile, compare, trace, html, rows});
  const Flag junit =
      flags.text("--junit", "FILE", options.junit, "Also write a JUnit report of the verdicts")
          .excludes({versus, injection});
  const Flag shrink =
      flags.text("--shrink", "FILE", options.shrink, "On a finding, write a small case of it")
          .excludes({compare, check, versus, injection});
  flags
      .toggle("--print-workload", options.prints_workload,
              "Print the history as JSON Lines, and stop")
      .excludes({html, trace, check, versus, injection, rows, junit, shrink});
  auto [server, replay] = add_driver_flags(flags, options, {compare, check, injection});
  server.excludes({versus});
  replay.excludes({paths, workload, profile, trace, shrink, html, rows});
  add_read_flags(flags, options.history.read);
}

std::string replay_command(const std::string& program, const AuditOptions& options,
                           bool is_conversation, std::uint64_t seed) {
  std::string line = quoted_for_shell(program) + " audit";
  const auto add = [&](const char* flag, const std::string& value) {
    line += concat(" ", flag, " ", quoted_for_shell(value));
  };
  if (is_conversation) {
    add("--replay", options.shrink);
    add("--server-command", options.server_command);
  } else {
    add("--workload", options.shrink);
    add("--profile", std::string(audit::name_of(options.profile)));
    if (options.leakage == audit::LeakageFunction::paper) add("--leakage", "paper");
    add("--seed", concat(seed));
    if (!options.client_command.empty()) {
      add("--client-command", options.client_command);
      if (options.only != Only::all)
        add("--only", options.only == Only::leakage ? "leakage" : "conformance");
    }
  }
  if (options.timeout != kUsualTimeout) add("--timeout", concat(options.timeout));
  return line;
}

}  // namespace espcks::cli
