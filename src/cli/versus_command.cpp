#include <nlohmann/json.hpp>

#include "audit/experiments/witness.hpp"
#include "audit/profiles.hpp"
#include "audit/report/page.hpp"
#include "cli/study_files.hpp"
#include "cli/terminal.hpp"

namespace espcks::cli {

int run_versus(const Arguments& arguments, const audit::Settings& settings) {
  const audit::Distinction result = audit::distinguish(
      load_workload(arguments.workload, arguments), load_workload(arguments.versus, arguments),
      arguments.profile, arguments.runs, settings, arguments.launcher(arguments.client_command));
  nlohmann::json json{{"profile", audit::name_of(arguments.profile)},
                      {"runs", result.runs},
                      {"equal_leakage", result.equal_by_batch_clock},
                      {"equal_leakage_by_triple", result.equal_by_triple_clock}};
  audit::Table table{{"observer", "advantage"}};
  bool is_told_apart = false;
  for (const auto& [kind, advantage] : result.advantage) {
    const std::string name(audit::name_of(kind));
    json["advantage"][name] = advantage;
    table.push_back({name, std::to_string(advantage).substr(0, 5)});
    is_told_apart = is_told_apart || advantage > 0.5;
  }
  const auto verdict = [](bool is_equal) { return is_equal ? "equal" : "different"; };
  print(
      arguments.json
          ? json.dump(2) + "\n"
          : concat("The paper's leakage is ", verdict(result.equal_by_batch_clock),
                   " with a timestamp for each batch, and ", verdict(result.equal_by_triple_clock),
                   " with one for each triple.\nProfile ", audit::name_of(arguments.profile), ", ",
                   counted(result.runs, "run"), " of each history with fresh keys:\n\n",
                   audit::render_table(table),
                   "\n0 means that this observer does not tell the two apart. Another one may.\n"));
  return result.equal_by_batch_clock && is_told_apart ? kHasFindings : kSuccess;
}

}  // namespace espcks::cli
