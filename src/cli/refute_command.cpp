#include <nlohmann/json.hpp>

#include "audit/profiles.hpp"
#include "audit/refute/refute.hpp"
#include "cli/commands.hpp"
#include "cli/terminal.hpp"
#include "scheme/base/text.hpp"

namespace espcks::cli {
namespace {

std::string text_of(const audit::Witness& witness) {
  std::string text = "Refuted: these two histories have the same leakage and different views.\n";
  for (std::size_t side = 0; side < 2; ++side) {
    text += concat("\n# The ", side == 0 ? "first" : "second", " workload\n",
                   format_workload(witness.workloads[side]));
  }
  for (std::size_t side = 0; side < 2; ++side) {
    if (!witness.only_in[side].empty())
      text += concat("\nOnly in the ", side == 0 ? "first" : "second", " view:\n");
    for (const std::string& sentence : witness.only_in[side]) text += concat("  ", sentence, "\n");
  }
  return concat(text, "\nThat held in ", audit::kConfirmingRuns, " of ", audit::kConfirmingRuns,
                " runs of each, with fresh keys.\n");
}

std::string text_of(const audit::Refutation& result, const audit::RefuteOptions& options) {
  const std::string counts = concat(
      "Profile ", audit::name_of(options.profile), options.client ? ", with your client" : "",
      ", seed ", options.seed, ": ", counted(result.histories, "history", "histories"), ", ",
      counted(result.pairs, "pair"), " with equal leakage, ", result.pairs_run, " of them run.\n");
  if (result.witness) return text_of(*result.witness) + counts;
  if (result.pairs == 0) {
    return counts +
           "The function was not exercised: no two histories had equal leakage. Does it give "
           "away\nthe words or the ids themselves?\n";
  }
  return counts +
         "No witness. This is a search among small histories, and no proof; --histories makes it "
         "longer.\n";
}

std::string json_of(const audit::Refutation& result, const audit::RefuteOptions& options) {
  nlohmann::json json{{"profile", audit::name_of(options.profile)},
                      {"seed", options.seed},
                      {"histories", result.histories},
                      {"pairs", result.pairs},
                      {"pairs_run", result.pairs_run},
                      {"exercised", result.pairs > 0},
                      {"witness", nullptr},
                      {"differences", nullptr}};
  if (const auto& witness = result.witness) {
    for (const audit::Workload& workload : witness->workloads)
      json["witness"].push_back(format_workload(workload));
    json["differences"] = witness->only_in;
  }
  return json.dump(2) + "\n";
}

}  // namespace

int run_refute(const Arguments& arguments) {
  const audit::RefuteOptions options{
      arguments.profile, arguments.launcher(arguments.client_command), arguments.histories,
      arguments.seed_or_any(), arguments.workers()};
  const auto function = arguments.leakage_command.empty()
                            ? audit::builtin_function(arguments.leakage)
                            : audit::function_of(arguments.launcher(arguments.leakage_command));
  const audit::Refutation result = audit::refute(*function, options);
  print(arguments.json ? json_of(result, options) : text_of(result, options));
  return result.witness ? kHasFindings : kSuccess;
}

}  // namespace espcks::cli
