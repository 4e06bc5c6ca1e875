#include <nlohmann/json.hpp>

#include "audit/experiments/audit.hpp"
#include "audit/experiments/commands.hpp"
#include "audit/experiments/witness.hpp"
#include "audit/plain/builtin.hpp"
#include "audit/plain/sampling.hpp"
#include "audit/profiles.hpp"
#include "audit/report/render.hpp"
#include "audit/seen/trace.hpp"
#include "cli/study_files.hpp"
#include "cli/terminal.hpp"
#include "scheme/base/text.hpp"
#include "scheme/crypto/seeded_random.hpp"

namespace espcks::cli {
namespace {

using audit::Report;
using Json = nlohmann::json;

audit::Workload build_workload(const Arguments& arguments, std::uint64_t seed, Skipped& skipped) {
  if (!arguments.workload.empty()) return load_workload(arguments.workload, arguments);
  // Any other profile sends its whole filter with each batch.
  const bool has_cheap_batches =
      !arguments.compare && arguments.profile == scheme::Profile::repaired;
  if (arguments.items.empty()) return audit::builtin_workload(has_cheap_batches ? 256 : 1);
  std::vector<audit::Words> queries = load_queries(arguments);
  const std::vector<audit::Document> all = load_documents(arguments, skipped);
  crypto::SeededRandom random(seed, "workload");
  if (queries.empty()) queries = audit::sample_queries(all, arguments.samples, random);
  // Reads within a small filter lie close together, which keeps a large audit's time linear. A
  // trace is checked against the same workload, whatever its profile and the release that wrote it.
  const bool splits = has_cheap_batches && arguments.trace.empty() && arguments.check.empty();
  const std::size_t batch_pairs = splits ? 1U << 20U : SIZE_MAX;
  return arguments.query_log.empty() ? audit::workload_from(all, queries, random, batch_pairs)
                                     : audit::log_workload(all, queries, batch_pairs);
}

Report check_trace(const Arguments& arguments, const audit::Workload& workload,
                   const audit::Settings& settings) {
  std::ifstream input = open_trace(arguments.check);
  const auto play = [&](const audit::Sink& sink) { audit::read_trace(input, sink); };
  return in_file(arguments.check, [&] { return audit::audit_trace(play, workload, settings); });
}

Report run_once(const Arguments& arguments, const audit::Workload& workload,
                const audit::Settings& settings) {
  if (!arguments.check.empty()) return check_trace(arguments, workload, settings);
  std::optional<audit::TraceFile> trace;
  audit::Sink sink;
  if (!arguments.trace.empty()) {
    trace.emplace(arguments.trace, audit::TraceFile::Mode::replace);
    sink = [&](const audit::Frame& frame) { trace->write(frame); };
  }
  const audit::Commands commands{.client = arguments.launcher(arguments.client_command),
                                 .server = arguments.launcher(arguments.server_command),
                                 .mutations = arguments.mutations,
                                 .is_variant = arguments.only == Only::leakage};
  return commands.client || commands.server
             ? audit::audit_commands(workload, arguments.profile, commands, settings, sink)
             : audit::audit_workload(workload, arguments.profile, settings, sink);
}

int run_versus(const Arguments& arguments, const audit::Settings& settings) {
  const audit::Distinction result = audit::distinguish(
      load_workload(arguments.workload, arguments), load_workload(arguments.versus, arguments),
      arguments.profile, arguments.runs, settings, arguments.launcher(arguments.client_command));
  Json json{{"profile", audit::name_of(arguments.profile)},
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

}  // namespace

int run_audit(const Arguments& arguments) {
  audit::Settings settings{arguments.leakage, arguments.seed_or_any(), arguments.workers()};
  if (!arguments.server.empty()) {
    warn(
        "audit contacts no server, so --server is ignored; see --server-command, or --check for "
        "the trace of `espcks serve --trace`");
  }
  if (arguments.injection) return run_injection(arguments, settings);
  if (!arguments.versus.empty()) return run_versus(arguments, settings);

  require_free_for_page(arguments, "audit");
  Skipped skipped;
  const audit::Workload workload = build_workload(arguments, settings.seed, skipped);
  if (arguments.only != Only::all && workload.empty())
    throw Error("--only needs a workload with a step");
  std::vector<Report> reports;
  if (arguments.compare) {
    settings.leakage = audit::LeakageFunction::paper;
    for (const scheme::Profile profile : audit::kProfiles) {
      reports.emplace_back(audit::audit_workload(workload, profile, settings)).is_compared = true;
    }
  } else {
    reports.push_back(run_once(arguments, workload, settings));
  }
  print(arguments.json ? audit::render_json(reports)
                       : audit::render_text(reports, arguments.shows_rows));
  if (!arguments.html.empty()) write_page(arguments, audit::render_html(reports));
  if (skipped.failed > 0) return kFailure;
  return arguments.compare || reports.front().findings().empty() ? kSuccess : kHasFindings;
}

}  // namespace espcks::cli
