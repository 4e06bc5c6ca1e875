// `gate` and `reference-server`, the two commands for somebody else's implementation.
#include <iostream>

#include "cli/commands.hpp"
#include "cli/inputs.hpp"
#include "cli/outputs.hpp"
#include "cli/saved_cases.hpp"
#include "cli/shell_line.hpp"
#include "cli/terminal.hpp"
#include "leakage/parties/profiles.hpp"
#include "support/files.hpp"
#include "tools/common/process.hpp"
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

/// Passes on what the drivers write to stderr, and keeps the end of it for a failure's report.
class DriversStderr {
 public:
  void add(std::string_view text) {
    constexpr std::size_t kBytesKept = 2000;
    pass_on(text);
    end_ += text;
    if (end_.size() <= kBytesKept) return;
    // Whole lines are kept, unless the last one alone is too long.
    const std::size_t excess = end_.size() - kBytesKept;
    const std::size_t line_end = end_.find('\n', excess);
    end_.erase(0, line_end < end_.size() - 1 ? line_end + 1 : excess);
  }
  std::string take() { return std::exchange(end_, {}); }

 private:
  std::string end_;
};

class GateCommand {
 public:
  GateCommand(const GlobalOptions& global, const GateOptions& options)
      : global_(global),
        options_(options),
        target_{.client = driver_of(options.client_command),
                .server = driver_of(options.server_command),
                .profile = options.profile,
                .settings = {.seed = seed_or_any(options.seed), .workers = global.workers()}} {}

  Result list() {
    for (const audit::Case& one : select_cases(all_cases(), options_.globs)) print(one.name + "\n");
    return {};
  }

  Result run() {
    cancel_on_signals();
    const audit::GateReport report = run_cases();
    if (!report.error.empty()) say(report.error);
    if (may_write_junit_) outputs_.write(junit_, [&] { return render_junit(report, repeat_); });
    if (options_.json) print(render_json(report, repeat_));
    if (!options_.json && !report.cases.empty()) print(render_total(report));
    const bool has_failure = report.count(audit::CaseStatus::fail) > 0;
    if (has_failure && !options_.shrink.empty() && !is_cancelled()) save_small_case(report);
    return {.has_error = !report.error.empty(), .has_finding = has_failure};
  }

 private:
  audit::Launcher driver_of(const std::string& command) {
    if (command.empty()) return nullptr;
    return shell_launcher(command, std::chrono::seconds(options_.timeout), audit::EndStatus::zero,
                          std::bind_front(&DriversStderr::add, &stderr_));
  }

  /// An error becomes part of the report, so that a script never finds an earlier run's instead.
  audit::GateReport run_cases() try {
    check_outputs();
    if (!target_.client && !target_.server)
      throw Error("gate needs --client-command or --server-command");
    const std::vector<audit::Case> cases = all_cases();
    audit::GatePolicy policy{.fails_fast = options_.fails_fast,
                             .take_stderr = std::bind_front(&DriversStderr::take, &stderr_)};
    if (const std::string& path = options_.known_failing; !path.empty()) {
      const std::string text = load_text(path, "", "list of known failures");
      policy.known_failing = in_file(path, [&] { return parse_known_failing(text, cases); });
    }
    if (!options_.json)
      policy.on_failure = [this](const audit::CaseReport& result) {
        print(render_failure(result, repeat_));
      };
    return run_gate(select_cases(cases, options_.globs), target_, policy);
  } catch (const std::exception& error) {
    return {.profile = target_.profile,
            .seed = target_.settings.seed,
            .error = std::string(message_of(error))};
  }

  void check_outputs() {
    std::vector<std::string> inputs = saved_case_files(options_.replay);
    inputs.insert(inputs.end(), {options_.known_failing, options_.workload});
    outputs_ = Outputs(inputs);
    // The JUnit file is cleared first, so that it can tell of a mistake in the other.
    outputs_.check({junit_});
    may_write_junit_ = true;
    outputs_.check({small_case_});
  }

  /// A saved case always runs under its own profile. It takes another seed only if one is given.
  std::vector<audit::Case> cases_to_replay() {
    std::vector<audit::Case> cases = saved_cases(options_.replay, options_.profile);
    for (audit::Case& one : cases) {
      if (options_.seed) one.saved.seed.reset();
      const audit::Target& own = saved_targets_[one.name] = target_for(one, target_);
      one.saved = {own.profile, own.settings.seed};
    }
    // The report names one profile and one seed, which are those of the first case.
    target_ = saved_targets_[cases.front().name];
    return cases;
  }

  /// With no command, as for --list, these are the cases of both parties.
  std::vector<audit::Case> all_cases() {
    std::vector<audit::Case> cases =
        options_.replay.empty() ? audit::gate_cases(options_.profile) : cases_to_replay();
    if (!options_.workload.empty())
      std::ranges::move(cases_of_workload("workload", options_.workload, options_.profile),
                        std::back_inserter(cases));
    if (!target_.client && !target_.server) return cases;
    const auto lacks_its_driver = [&](const audit::Case& one) {
      return !(one.tested == audit::Tested::client ? target_.client : target_.server);
    };
    // A workload has a case for each party, and a conversation only one for a server.
    const auto conversations =
        std::ssize(cases) -
        2 * std::ranges::count(cases, audit::Tested::client, &audit::Case::tested);
    std::erase_if(cases, lacks_its_driver);
    if (cases.empty())
      throw Error(options_.replay + " is a conversation, which needs --server-command");
    if (!options_.replay.empty() && !target_.server && conversations > 0)
      warn(concat("left out ", counted(static_cast<std::size_t>(conversations), "conversation"),
                  " for lack of --server-command"));
    return cases;
  }

  /// The start of a command that runs one party as this run does.
  [[nodiscard]] ShellLine same_run(bool is_for_client, const audit::Target& target) const {
    ShellLine line(global_.program, "gate");
    is_for_client ? line.add("--client-command", options_.client_command)
                  : line.add("--server-command", options_.server_command);
    line.add("--profile", audit::name_of(target.profile));
    line.add("--seed", concat(target.settings.seed));
    if (options_.timeout != kUsualTimeout) line.add("--timeout", concat(options_.timeout));
    return line;
  }

  [[nodiscard]] std::string repeat_command(const std::string& name) const {
    const auto saved = saved_targets_.find(name);
    ShellLine line = same_run(name.starts_with("client/"),
                              saved == saved_targets_.end() ? target_ : saved->second);
    if (!options_.replay.empty()) line.add("--replay", options_.replay);
    if (name.ends_with("/workload")) line.add("--workload", options_.workload);
    if (!options_.known_failing.empty()) line.add("--known-failing", options_.known_failing);
    line.add("--run", audit::glob_for(name));
    return line.text();
  }

  void save_small_case(const audit::GateReport& report) {
    if (!report.to_shrink)
      return say("nothing was saved, since the cases that failed cannot be made smaller");
    const audit::SmallCase small =
        shrink_case(*report.to_shrink, std::chrono::seconds(options_.shrink_time));
    outputs_.write(small_case_, [&] { return small.content; });
    if (small.is_conversation) tell_how_to_read(global_.program, options_.shrink, options_.json);
    ShellLine replay = same_run(!small.is_conversation, report.to_shrink->target);
    replay.add("--replay", options_.shrink);
    tell_of_small_case(describe(small), replay, options_.json);
  }

  const GlobalOptions& global_;
  const GateOptions& options_;
  DriversStderr stderr_;
  audit::Target target_;
  std::map<std::string, audit::Target> saved_targets_;  // of the cases of --replay, by name
  Outputs outputs_{std::vector<std::string>()};
  Output junit_ = junit_output(options_.junit, "gate");
  Output small_case_ = small_case_output(options_.shrink);
  audit::RepeatCommand repeat_ = std::bind_front(&GateCommand::repeat_command, this);
  bool may_write_junit_ = false;
};

Result export_files(const GateOptions& options) {
  const Path folder = options.export_folder;
  require_own_folder(
      {"--export", folder / "index.json", "an earlier export", audit::is_export_index});
  std::vector<std::pair<Output, std::string>> files;
  audit::export_test_files(options.profile, options.seed.value_or(0),
                           [&](const std::string& name, std::string_view content) {
                             files.emplace_back(exported_file(folder, name), content);
                           });
  Outputs({}).write_together(files);
  print(concat("Wrote ", counted(files.size(), "file"), " to ", printable(options.export_folder),
               ".\n"));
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
  const Flag replay = flags.text("--replay", "PATH", options.replay,
                                 "Run only a case that --shrink saved, or a folder of them");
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
