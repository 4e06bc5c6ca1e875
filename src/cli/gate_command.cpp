// `gate` and `reference-server`, the two commands for somebody else's implementation.
#include <iostream>

#include "cli/commands.hpp"
#include "cli/inputs.hpp"
#include "cli/outputs.hpp"
#include "cli/shell_line.hpp"
#include "cli/terminal.hpp"
#include "leakage/history/cost.hpp"
#include "leakage/parties/profiles.hpp"
#include "support/files.hpp"
#include "tools/driver/driver.hpp"
#include "tools/gate/export.hpp"
#include "tools/gate/gate.hpp"

namespace espcks::cli {
namespace {

constexpr CommandHelp kGateHelp{"gate", "Test your own client or server against the manual",
                                R"(Examples:
  espcks gate --client-command "python3 my_client.py" --fail-fast
  espcks gate --server-command ./my_server --run 'server/edges/*' --junit gate.xml

Each command speaks the protocol of the manual's drivers.md.
Exit codes: 0 every case passed, 1 a case failed, 2 the gate could not run.)"};

constexpr CommandHelp kReferenceServerHelp{
    "reference-server", "Be our server on stdin and stdout, for your own tests",
    R"(It reads {"request":HEX} and writes {"reply":HEX}, one a line; see the manual's drivers.md.
The index is in memory, and is gone when stdin closes.)"};

struct GateOptions {
  std::string client_command;
  std::string server_command;
  scheme::Profile profile = scheme::Profile::repaired;
  std::optional<std::uint64_t> seed;
  unsigned timeout = kUsualTimeout;

  // Which cases run.
  std::vector<std::string> globs;
  std::string known_failing;
  bool fails_fast = false;
  std::string workload;
  std::string replay;

  // Either of these takes the place of a run.
  bool lists = false;
  std::string export_folder;

  bool json = false;
  std::string junit;
  std::string shrink;
  unsigned shrink_time = kUsualShrinkTime;
};

/// A case for each party, of the workload in a file.
std::vector<audit::Case> cases_for(const std::string& name, const std::string& path,
                                   scheme::Profile profile) {
  const audit::Workload workload = load_workload(path, "");
  const auto is_get = [](const audit::Step& step) { return step.kind == audit::StepKind::get; };
  if (std::ranges::all_of(workload, is_get))
    throw Error(path + " has no add, del, commit or search");
  in_file(path, [&] { require_auditable(workload, profile); });
  return {workload_case(name, audit::Tested::client, workload),
          workload_case(name, audit::Tested::server, workload)};
}

std::uint64_t seed_for(const GateOptions& options) {
  return seed_or_any(options.seed ? options.seed
                                  : audit::seed_of_small_case(first_bytes_of(options.replay)));
}

/// --shrink saves a client's failure as a workload, and a server's as a trace.
std::vector<audit::Case> replay_cases(const std::string& path, scheme::Profile profile) {
  const std::string start = first_bytes_of(path);
  if (start.substr(0, start.find('\n')).find("\"espcks-trace\"") == std::string::npos)
    return cases_for("replay", path, profile);
  return {audit::saved_conversation_case(load_conversation(path))};
}

class GateCommand {
 public:
  GateCommand(const GlobalOptions& global, const GateOptions& options)
      : global_(global),
        options_(options),
        target_{
            .client = launcher_of(options.client_command, options.timeout, audit::EndStatus::zero),
            .server = launcher_of(options.server_command, options.timeout, audit::EndStatus::zero),
            .profile = options.profile,
            .settings = {.seed = seed_for(options), .workers = global.workers()}} {}

  [[nodiscard]] Result list() const {
    for (const audit::Case& one : selected_cases()) print(one.name + "\n");
    return {};
  }

  Result run() {
    const audit::GateReport report = run_cases();
    if (!report.error.empty()) say(report.error);
    if (may_write_junit_) write_output(options_.junit, render_junit(report, repeat_));
    if (options_.json) print(render_json(report, repeat_));
    if (!options_.json && !report.cases.empty()) print(render_total(report));
    const bool has_failure = report.count(audit::CaseStatus::fail) > 0;
    if (has_failure && !options_.shrink.empty()) save_small_case(report);
    return {.has_error = !report.error.empty(), .has_finding = has_failure};
  }

 private:
  /// An error becomes part of the report, so that a script never finds an earlier run's instead.
  audit::GateReport run_cases() try {
    require_writable_outputs();
    if (!target_.client && !target_.server)
      throw Error("gate needs --client-command or --server-command");
    audit::GatePolicy policy{.fails_fast = options_.fails_fast};
    if (const std::string& path = options_.known_failing; !path.empty()) {
      const std::string text = load_text(path, "", "list of known failures");
      policy.known_failing = in_file(path, [&] { return audit::parse_known_failing(text); });
    }
    if (!options_.json)
      policy.on_failure = [this](const audit::CaseReport& result) {
        print(render_failure(result, repeat_));
      };
    return run_gate(selected_cases(), target_, policy);
  } catch (const std::exception& error) {
    return {.profile = target_.profile,
            .seed = target_.settings.seed,
            .error = std::string(message_of(error))};
  }

  void require_writable_outputs() {
    const std::vector inputs{options_.known_failing, options_.workload, options_.replay};
    const Output junit = junit_output(options_.junit, "gate");
    require_writable({junit}, inputs);
    may_write_junit_ = !junit.path.empty();
    require_writable({junit, small_case_output(options_.shrink)}, inputs);
  }

  /// With no command, as for --list, these are the cases of both parties.
  [[nodiscard]] std::vector<audit::Case> selected_cases() const {
    std::vector<audit::Case> cases = options_.replay.empty()
                                         ? audit::gate_cases(options_.profile)
                                         : replay_cases(options_.replay, options_.profile);
    if (!options_.workload.empty())
      std::ranges::move(cases_for("workload", options_.workload, options_.profile),
                        std::back_inserter(cases));
    if (target_.client || target_.server) {
      std::erase_if(cases, [&](const audit::Case& one) {
        return !(one.tested == audit::Tested::client ? target_.client : target_.server);
      });
    }
    if (cases.empty())
      throw Error(options_.replay + " is a conversation, which needs --server-command");
    return select_cases(std::move(cases), options_.globs);
  }

  /// The start of a command that runs one party as this run does.
  [[nodiscard]] ShellLine same_run(bool is_for_client) const {
    ShellLine line(global_.program, "gate");
    is_for_client ? line.add("--client-command", options_.client_command)
                  : line.add("--server-command", options_.server_command);
    line.add("--profile", audit::name_of(options_.profile));
    line.add("--seed", concat(target_.settings.seed));
    if (options_.timeout != kUsualTimeout) line.add("--timeout", concat(options_.timeout));
    return line;
  }

  [[nodiscard]] std::string repeat_command(const std::string& name) const {
    ShellLine line = same_run(name.starts_with("client/"));
    if (!options_.replay.empty()) line.add("--replay", options_.replay);
    if (name.ends_with("/workload")) line.add("--workload", options_.workload);
    if (!options_.known_failing.empty()) line.add("--known-failing", options_.known_failing);
    line.add("--run", name);
    return line.text();
  }

  void save_small_case(const audit::GateReport& report) const {
    if (!report.to_shrink)
      return say("nothing was saved, since the cases that failed cannot be made smaller");
    const audit::SmallCase small =
        shrink_case(*report.to_shrink, target_, std::chrono::seconds(options_.shrink_time));
    write_output(options_.shrink, small.content);
    ShellLine replay = same_run(!small.is_conversation);
    replay.add("--replay", options_.shrink);
    tell_of_small_case(describe(small), replay, options_.json);
  }

  const GlobalOptions& global_;
  const GateOptions& options_;
  audit::Target target_;
  audit::RepeatCommand repeat_ = std::bind_front(&GateCommand::repeat_command, this);
  bool may_write_junit_ = false;
};

Result export_files(const GateOptions& options) {
  const Path folder = options.export_folder;
  require_own_folder(
      {"--export", folder / "index.json", "an earlier export", audit::is_export_index});
  std::size_t files = 0;
  audit::export_test_files(options.profile, options.seed.value_or(0),
                           [&](const std::string& name, std::string_view content) {
                             std::filesystem::create_directories((folder / name).parent_path());
                             write_output(folder / name, content);
                             ++files;
                           });
  print(concat("Wrote ", counted(files, "file"), " to ", printable(options.export_folder), ".\n"));
  return {};
}

Result run_gate_command(const GlobalOptions& global, const GateOptions& options) {
  if (!options.export_folder.empty()) return export_files(options);
  GateCommand gate(global, options);
  return options.lists ? gate.list() : gate.run();
}

struct NoFlags {};

Result run_reference_server(const GlobalOptions& global, const NoFlags& /*options*/) {
  std::ios::sync_with_stdio(false);  // otherwise each byte of a long line is read alone
  audit::serve_as_driver(std::cin, print, Workers(global.threads));
  return {};
}

}  // namespace

void define_gate(CommandLine& line) {
  auto [flags, options] = line.add(kGateHelp, run_gate_command);
  const Flag client =
      flags.shell_command("--client-command", options.client_command, "Test this client");
  const Flag server =
      flags.shell_command("--server-command", options.server_command, "Test this server");
  add_profile_flag(flags, options.profile);
  Flag list = flags.toggle("--list", options.lists, "Print the names of the cases, and run none");
  const Flag run = flags.texts("--run", "GLOB", options.globs,
                               "Run only these cases; * matches slashes too; may be repeated");
  const Flag known = flags.text("--known-failing", "FILE", options.known_failing,
                                "Cases that must fail, one name or glob a line");
  flags.toggle("--fail-fast", options.fails_fast, "Stop at the first failure");
  const Flag json = flags.toggle("--json", options.json, "Print JSON");
  const Flag junit = flags.text("--junit", "FILE", options.junit, "Also write a JUnit report");
  const Flag shrink =
      flags.text("--shrink", "FILE", options.shrink, "On a failure, write a small case of it");
  add_shrink_time_flag(flags, options.shrink_time).needs(shrink);
  const Flag replay =
      flags.text("--replay", "FILE", options.replay, "Run only the case that --shrink saved");
  const Flag workload = flags
                            .text("--workload", "FILE", options.workload,
                                  "Add this history, as client/workload and server/workload")
                            .excludes({replay});
  add_seed_flag(flags, options.seed);
  add_timeout_flag(flags, options.timeout);
  list.excludes({json, junit, shrink});
  flags
      .text("--export", "DIR", options.export_folder,
            "Write test data for your own fuzzer and tests, and run nothing")
      .excludes({client, server, list, run, known, json, junit, shrink, replay, workload});

  line.add(kReferenceServerHelp, run_reference_server);
}

}  // namespace espcks::cli
