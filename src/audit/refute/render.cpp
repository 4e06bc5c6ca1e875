// What `refute` and `audit --versus` print.
#include <nlohmann/json.hpp>

#include "audit/profiles.hpp"
#include "audit/refute/refute.hpp"
#include "audit/refute/versus.hpp"
#include "support/table.hpp"
#include "support/text.hpp"

namespace espcks::audit {
namespace {

std::string witness_in_words(const Witness& witness) {
  constexpr std::array kSides{"first", "second"};
  std::string text = "Refuted: these two histories have the same leakage and different views.\n";
  for (std::size_t side = 0; side < 2; ++side) {
    text += concat("\n# The ", kSides.at(side), " workload\n",
                   format_workload(witness.workloads[side]));
  }
  for (std::size_t side = 0; side < 2; ++side) {
    if (!witness.only_in[side].empty())
      text += concat("\nOnly in the ", kSides.at(side), " view:\n");
    for (const std::string& sentence : witness.only_in[side]) text += concat("  ", sentence, "\n");
  }
  return concat(text, "\nThat held in ", kConfirmingRuns, " of ", kConfirmingRuns,
                " runs of each, with fresh keys.\n");
}

}  // namespace

std::string render_text(const Refutation& result, const RefuteOptions& options) {
  const std::string counts = concat(
      "Profile ", name_of(options.profile), options.client ? ", with your client" : "", ", seed ",
      options.seed, ": ", counted(result.histories, "history", "histories"), ", ",
      counted(result.pairs, "pair"), " with equal leakage, ", result.pairs_run, " of them run.\n");
  if (result.witness) return witness_in_words(*result.witness) + counts;
  if (result.pairs == 0) {
    return counts +
           "The function was not exercised: no two histories had equal leakage. Does it give "
           "away\nthe words or the ids themselves?\n";
  }
  return counts +
         "No witness. This is a search among small histories, and no proof; --histories makes it "
         "longer.\n";
}

std::string render_json(const Refutation& result, const RefuteOptions& options) {
  nlohmann::json json{{"profile", name_of(options.profile)},
                      {"seed", options.seed},
                      {"histories", result.histories},
                      {"pairs", result.pairs},
                      {"pairs_run", result.pairs_run},
                      {"exercised", result.pairs > 0},
                      {"witness", nullptr},
                      {"differences", nullptr}};
  if (const auto& witness = result.witness) {
    for (const Workload& workload : witness->workloads)
      json["witness"].push_back(format_workload(workload));
    json["differences"] = witness->only_in;
  }
  return json.dump(2) + "\n";
}

std::string render_text(const Distinction& result) {
  Table table{{"observer", "advantage"}};
  for (const auto& [kind, advantage] : result.advantage) {
    table.push_back({std::string(name_of(kind)), std::to_string(advantage).substr(0, 5)});
  }
  const auto verdict = [](bool is_equal) { return is_equal ? "equal" : "different"; };
  return concat("The paper's leakage is ", verdict(result.equal_by_batch_clock),
                " with a timestamp for each batch, and ", verdict(result.equal_by_triple_clock),
                " with one for each triple.\nProfile ", name_of(result.profile), ", ",
                counted(result.runs, "run"), " of each history with fresh keys:\n\n",
                render_table(table),
                "\n0 means that this observer does not tell the two apart. Another one may.\n");
}

std::string render_json(const Distinction& result) {
  nlohmann::json json{{"profile", name_of(result.profile)},
                      {"runs", result.runs},
                      {"equal_leakage", result.equal_by_batch_clock},
                      {"equal_leakage_by_triple", result.equal_by_triple_clock}};
  for (const auto& [kind, advantage] : result.advantage) {
    json["advantage"][std::string(name_of(kind))] = advantage;
  }
  return json.dump(2) + "\n";
}

}  // namespace espcks::audit
