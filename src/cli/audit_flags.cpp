#include "cli/audit_options.hpp"
#include "cli/commands.hpp"
#include "leakage/parties/profiles.hpp"

namespace espcks::cli {
namespace {

using Only = AuditOptions::Only;

constexpr CommandHelp kAuditHelp{"audit", "Compare what the server sees with a leakage function",
                                 R"(Examples:
  espcks audit ~/notes --query "budget 2024"
  espcks audit --workload table3.txt --profile paper --leakage paper --html report.html

With no PATH and no workload, it runs a built-in history. A workload has one step a line:
add ID WORD..., del ID WORD..., commit, search WORD... To test an implementation, use `espcks gate`.
Exit codes: 0 no finding, 1 a finding, 2 error. The man page also has these flags:
  --format --id-field --text-field --keywords-field --encoding --exclude --pre --pre-glob
  --server-command --mutations --junit --shrink --shrink-time --replay --injection)"};

/// The flags by which the rest of them is limited.
struct MainFlags {
  HistoryFlags history;
  Flag profile;
  Flag padding;
  Flag compare;
  Flag rows;
  Flag html;
  Flag trace;
  Flag check;
  Flag versus;
  Flag print_workload;
  Flag client;
  Flag only;
  Flag timeout;
};

MainFlags add_main_flags(Flags& flags, AuditOptions& options) {
  using scheme::Profile;
  const HistoryFlags history =
      add_history_flags(flags, options.history, "Documents to build a history from",
                        "Queries to sample; each is asked twice (default: 50)");
  const Flag profile = flags.choice(
      "--profile", options.profile,
      {{"repaired", Profile::repaired}, {"paper", Profile::paper}, {"odxt", Profile::odxt}},
      "Default: repaired");
  const Flag padding = add_padding_flag(flags, options.keyword_bound);
  add_leakage_flag(flags, options.leakage, "Default: corrected, or with --versus, paper");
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
          .needs(history.workload)
          .excludes({compare, trace});
  const Flag versus =
      flags.text("--versus", "FILE", options.versus, "Try to tell this workload from the other")
          .needs(history.workload)
          .excludes({compare, trace, check, html, rows});
  flags.number("--runs", options.runs, 1U, 1'000'000U, "Runs of each workload (default: 200)")
      .needs(versus);
  const Flag print_workload = flags
                                  .toggle("--print-workload", options.prints_workload,
                                          "Print the history as JSON Lines, and stop")
                                  .excludes({html, trace, check, versus, rows});
  const Flag client =
      flags.shell_command("--client-command", options.client_command,
                          "Audit this client, which speaks the protocol of drivers.md");
  const Flag only = flags.choice("--only", options.only,
                                 {{"conformance", Only::conformance}, {"leakage", Only::leakage}},
                                 "Judge only its messages, or only what a changed scheme leaks");
  const Flag timeout = add_timeout_flag(flags, options.timeout);
  return {history, profile, padding,        compare, rows, html,   trace,
          check,   versus,  print_workload, client,  only, timeout};
}

/// `gate` and `attack` are the commands for these, so the help only names them.
void add_older_flags(Flags& flags, AuditOptions& options, const MainFlags& main) {
  const auto [paths, workload] = main.history;
  flags.value("--leakage-command", "CMD", "", [](const std::string& /*command*/) {
    throw Error(
        "audit knows only its two functions. To test yours on a history, run `espcks refute "
        "--workload FILE --leakage-command CMD`");
  });
  const Flag injection = flags.toggle("--injection", options.injection, "")
                             .excludes({paths, workload, main.profile, main.padding, main.compare,
                                        main.trace, main.html, main.rows, main.print_workload});
  flags.text("--junit", "FILE", options.junit, "")
      .excludes({main.versus, injection, main.print_workload});
  const Flag shrink =
      flags.text("--shrink", "FILE", options.shrink, "")
          .excludes({main.compare, main.check, main.versus, injection, main.print_workload});
  add_shrink_time_flag(flags, options.shrink_time).needs(shrink);
  const Flag server = flags.shell_command("--server-command", options.server_command, "")
                          .excludes({main.versus, main.padding});
  const Flag mutations =
      flags.number("--mutations", options.mutations, 0U, 1'000'000'000U, "").needs(server);
  flags.text("--replay", "TRACE", options.replay, "")
      .needs(server)
      .excludes({main.client, mutations, paths, workload, main.profile, main.trace, shrink,
                 main.html, main.rows});
  for (Flag flag : {main.client, server, main.only, main.timeout})
    flag.excludes({main.compare, main.check, injection});
}

}  // namespace

void define_audit(CommandLine& line) {
  auto [flags, options] = line.add(kAuditHelp, run_audit);
  const MainFlags main = add_main_flags(flags, options);
  flags.hide_the_rest();
  add_older_flags(flags, options, main);
  add_read_flags(flags, options.history.read);
}

ShellLine replay_command(const std::string& program, const AuditOptions& options,
                         bool is_conversation, std::uint64_t seed) {
  ShellLine line(program, "audit");
  if (is_conversation) {
    line.add("--replay", options.shrink);
    line.add("--server-command", options.server_command);
  } else {
    line.add("--workload", options.shrink);
    line.add("--profile", std::string(audit::name_of(options.profile)));
    if (options.keyword_bound) line.add("--pad-counters", concat(*options.keyword_bound));
    if (options.leakage == audit::LeakageFunction::paper) line.add("--leakage", "paper");
    line.add("--seed", concat(seed));
    if (!options.client_command.empty()) {
      line.add("--client-command", options.client_command);
      if (options.only != Only::all)
        line.add("--only", options.only == Only::leakage ? "leakage" : "conformance");
    }
  }
  if (options.timeout != kUsualTimeout) line.add("--timeout", concat(options.timeout));
  return line;
}

}  // namespace espcks::cli
