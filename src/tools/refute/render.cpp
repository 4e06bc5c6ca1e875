// What `refute` and `audit --versus` print.
#include <nlohmann/json.hpp>

#include "leakage/parties/profiles.hpp"
#include "tools/common/table.hpp"
#include "tools/refute/refute.hpp"
#include "tools/refute/versus.hpp"
#include "tools/workloads/reader.hpp"

namespace espcks::audit {
namespace {

using Json = nlohmann::json;

/// The text form, unless a user's workload has a name that only JSON can hold.
std::string text_of_workload(const Workload& workload) {
  const auto is_plain = [](const std::string& name) {
    return std::ranges::all_of(name, [](unsigned char c) { return std::isalnum(c) != 0; });
  };
  const auto is_plain_step = [&](const Step& step) {
    return is_plain(step.id) && std::ranges::all_of(step.words, is_plain);
  };
  return std::ranges::all_of(workload, is_plain_step) ? format_workload(workload)
                                                      : format_json_lines(workload);
}

std::string words_for_padding(KeywordBound bound) {
  return bound ? concat(" with --pad-counters ", *bound) : "";
}

Json or_null(KeywordBound bound) { return bound ? Json(*bound) : Json(); }

/// The first place where two leakages differ, as a JSON pointer, with the value of each there.
Json first_difference(const std::array<std::string, 2>& leakages) {
  const std::array values{Json::parse(leakages[0]), Json::parse(leakages[1])};
  const Json changes = Json::diff(values[0], values[1]);
  Json::json_pointer place(changes.empty() ? "" : changes.front().at("path").get<std::string>());
  // If only one has a value there, both are shown with the list or object around it.
  if (!changes.empty() && changes.front().at("op") != "replace") place = place.parent_pointer();
  return {
      {"at", place.to_string()}, {"first", values[0].at(place)}, {"second", values[1].at(place)}};
}

std::string why_no_witness(const Refutation& of_given_pair) {
  if (!of_given_pair.unequal_leakages) {
    return concat(
        "No witness: the leakages are equal, and nothing that we look for told the views apart in ",
        kConfirmingRuns, " runs of each.\n");
  }
  constexpr std::size_t kLongestShown = 400;
  const Json difference = first_difference(*of_given_pair.unequal_leakages);
  const auto shown = [&](const char* field) {
    return difference.at(field).dump(-1, ' ', /*ensure_ascii=*/true).substr(0, kLongestShown);
  };
  return concat("No witness: the function tells the two apart, at ", shown("at"),
                " in its value.\n  first:  ", shown("first"), "\n  second: ", shown("second"),
                "\n");
}

std::string witness_in_words(const Witness& witness) {
  constexpr std::array kSides{"first", "second"};
  std::string text = "Refuted: these two histories have the same leakage and different views.\n";
  for (std::size_t side = 0; side < 2; ++side) {
    text += concat("\n# The ", kSides.at(side), " workload\n",
                   text_of_workload(witness.workloads[side]));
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

std::string counts_of(const Refutation& result) {
  return concat(counted(result.histories, "history", "histories"), ", and ",
                counted(result.pairs, "pair"), " with equal leakage. The scheme ran on ",
                counted(result.histories_run, "history", "histories"), ", in ",
                counted(result.pairs_run, "pair"));
}

std::string render_text(const Refutation& result, const RefuteOptions& options) {
  const std::string counts =
      concat(options.client ? "Your variant of " : "Profile ", name_of(options.profile),
             words_for_padding(options.keyword_bound), ", seed ", options.seed, ": ",
             counts_of(result), ".\n");
  if (result.witness) return witness_in_words(*result.witness) + counts;
  if (result.is_of_given_pair) return why_no_witness(result) + counts;
  if (result.pairs == 0) {
    return counts +
           "The function was not exercised: no two histories had equal leakage. Does it give "
           "away\nthe words or the ids themselves?\n";
  }
  return concat(counts, "No witness. This is a search among ",
                options.start.empty() ? "small histories" : "small changes of your history",
                ", and no proof; --time makes it longer.\n");
}

std::string render_json(const Refutation& result, const RefuteOptions& options) {
  Json json{{"profile", name_of(options.profile)},
            {"pad_counters", or_null(options.keyword_bound)},
            {"seed", options.seed},
            {"histories", result.histories},
            {"histories_run", result.histories_run},
            {"pairs", result.pairs},
            {"pairs_run", result.pairs_run},
            {"exercised", result.pairs > 0},
            {"witness", nullptr},
            {"differences", nullptr},
            {"leakages_differ",
             result.unequal_leakages ? first_difference(*result.unequal_leakages) : nullptr}};
  if (const auto& witness = result.witness) {
    for (const Workload& workload : witness->workloads)
      json["witness"].push_back(text_of_workload(workload));
    json["differences"] = witness->only_in;
  }
  return json.dump(2, ' ', /*ensure_ascii=*/true) + "\n";
}

std::string render_text(const Distinction& result) {
  Table table{{"observer", "advantage", "beyond chance"}};
  for (const auto& [kind, advantage] : result.advantage) {
    table.push_back({std::string(name_of(kind)), std::to_string(advantage).substr(0, 5),
                     result.beyond_chance.contains(kind) ? "yes" : "no"});
  }
  const auto verdict = [](bool is_equal) { return is_equal ? "equal" : "different"; };
  const std::string leakage =
      result.function == LeakageFunction::paper
          ? concat("The paper's leakage is ", verdict(result.has_equal_leakage),
                   " with a timestamp for each batch, and ", verdict(result.equal_by_triple_clock),
                   " with one for each triple.")
          : concat("The corrected leakage is ", verdict(result.has_equal_leakage), ".");
  return concat(
      leakage, result.follows_other_ties ? " That is for the s-terms that your client chose." : "",
      result.has_client ? "\nYour variant of " : "\nProfile ", name_of(result.profile),
      words_for_padding(result.keyword_bound), ", seed ", result.seed, ", ",
      counted(result.runs, "run"), " of each history with fresh keys:\n\n", render_table(table),
      "\n0 means that this observer does not tell the two apart. Another one may.\n");
}

std::string render_json(const Distinction& result) {
  Json json{{"profile", name_of(result.profile)},
            {"pad_counters", or_null(result.keyword_bound)},
            {"runs", result.runs},
            {"seed", result.seed},
            {"leakage", name_of(result.function)},
            {"equal_leakage", result.has_equal_leakage},
            {"equal_leakage_by_triple", result.equal_by_triple_clock},
            {"beyond_chance", Json::array()}};
  for (const FindingKind kind : result.beyond_chance)
    json["beyond_chance"].push_back(name_of(kind));
  for (const auto& [kind, advantage] : result.advantage) {
    json["advantage"][std::string(name_of(kind))] = advantage;
  }
  return json.dump(2) + "\n";
}

}  // namespace espcks::audit
