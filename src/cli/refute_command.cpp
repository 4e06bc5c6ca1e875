#include "cli/commands.hpp"
#include "cli/inputs.hpp"
#include "cli/terminal.hpp"
#include "tools/refute/refute.hpp"

namespace espcks::cli {
namespace {

constexpr CommandHelp kRefuteHelp{
    "refute", "Look for two histories with equal leakage and different views", R"(Examples:
  espcks refute --profile paper --leakage paper
  espcks refute --leakage-command "python3 spec/functions/corrected.py"

The command reads {"history":[...]} and writes {"leakage":ANY}, one a line; see the manual's refute.md.
Exit codes: 0 no witness, which is no proof; 1 a witness; 2 error.)"};

struct RefuteOptions {
  std::string leakage_command;
  std::optional<audit::LeakageFunction> leakage;
  scheme::Profile profile = scheme::Profile::repaired;
  audit::KeywordBound keyword_bound;
  std::string client_command;
  std::optional<std::size_t> histories;
  std::optional<unsigned> seconds;
  std::string workload;
  std::string versus;
  std::optional<std::uint64_t> seed;
  bool json = false;
  unsigned timeout = kUsualTimeout;
};

Result run_refute(const GlobalOptions& global, const RefuteOptions& options) {
  audit::RefuteOptions search{.profile = options.profile,
                              .keyword_bound = options.keyword_bound,
                              .client = launcher_of(options.client_command, options.timeout),
                              .histories = options.histories,
                              .seed = seed_or_any(options.seed),
                              .workers = global.workers(),
                              .say = say};
  if (options.seconds)
    search.deadline = std::chrono::steady_clock::now() + std::chrono::seconds(*options.seconds);
  std::optional<audit::WorkloadPair> pair;
  if (!options.versus.empty()) {
    pair = {load_workload(options.workload, ""), load_workload(options.versus, "")};
  } else if (!options.workload.empty()) {
    search.start = load_workload(options.workload, "");
    if (search.start.empty()) throw Error(concat(options.workload, " has no step to start from"));
  }
  const auto function =
      options.leakage_command.empty()
          ? audit::builtin_function(options.leakage.value_or(audit::LeakageFunction::corrected))
          : audit::function_of(launcher_of(options.leakage_command, options.timeout));
  const audit::Refutation result =
      pair ? audit::judge_pair(*pair, *function, search) : audit::refute(*function, search);
  print(options.json ? render_json(result, search) : render_text(result, search));
  return {.has_finding = result.witness.has_value()};
}

}  // namespace

void define_refute(CommandLine& line) {
  auto [flags, options] = line.add(kRefuteHelp, run_refute);
  Flag command = flags.shell_command("--leakage-command", options.leakage_command,
                                     "Your own leakage function");
  command.excludes({add_leakage_flag(flags, options.leakage, "Default: corrected")});
  add_profile_flag(flags, options.profile);
  add_padding_flag(flags, options.keyword_bound);
  flags.shell_command("--client-command", options.client_command,
                      "Run this client, which may change the scheme");
  const Flag histories = flags.number("--histories", options.histories, 1U, 1'000'000'000U,
                                      "How many to try (default: 250000)");
  const Flag time = flags.number("--time", options.seconds, 1U, 10'000'000U,
                                 "Search for this many seconds instead");
  const Flag workload =
      flags.text("--workload", "FILE", options.workload, "Try small changes of this history");
  flags.text("--versus", "FILE", options.versus, "Judge only that history and this one")
      .needs(workload)
      .excludes({histories, time});
  add_seed_flag(flags, options.seed);
  flags.toggle("--json", options.json, "Print JSON");
  add_timeout_flag(flags, options.timeout);
}

}  // namespace espcks::cli
