#include <malloc.h>

#include "cli/audit_options.hpp"
#include "cli/inputs.hpp"
#include "cli/outputs.hpp"
#include "cli/terminal.hpp"
#include "leakage/history/cost.hpp"
#include "leakage/run.hpp"
#include "scheme/crypto/seeded_random.hpp"
#include "tools/attack/injection.hpp"
#include "tools/gate/audit_drivers.hpp"
#include "tools/refute/versus.hpp"
#include "tools/report/render.hpp"
#include "tools/report/trace_file.hpp"
#include "tools/workloads/builtin.hpp"
#include "tools/workloads/reader.hpp"

namespace espcks::cli {
namespace {

using audit::Report;
using Only = AuditOptions::Only;

/// Large lists cannot reuse the small blocks that were freed. Giving those back to the system
/// lowers the peak memory of a large audit by a tenth.
void return_freed_memory() {
#ifdef __GLIBC__
  static_cast<void>(::malloc_trim(0));
#endif
}

/// The combinations that depend on a flag's value, which the parser cannot refuse.
void require_consistent(const AuditOptions& options) {
  const bool has_client = !options.client_command.empty();
  const bool has_server = !options.server_command.empty();
  if (options.only == Only::leakage && (!has_client || has_server))
    throw Error("--only leakage requires --client-command, and excludes --server-command");
  if (options.only == Only::conformance && !has_client && !has_server)
    throw Error("--only conformance requires --client-command or --server-command");
  if (options.only == Only::conformance && !options.versus.empty())
    throw Error("--only conformance excludes --versus");
  if (options.keyword_bound && has_client && options.only != Only::leakage &&
      options.versus.empty())
    throw Error("a client that pads its counters is judged as a variant; add --only leakage");
}

/// In `--client-command python3 client.py`, the second word is taken for a document.
void warn_of_unquoted_command(const AuditOptions& options) {
  for (const std::string& command : {options.client_command, options.server_command}) {
    if (command.empty() || command.find(' ') != std::string::npos || options.history.paths.empty())
      continue;
    warn(concat(
        options.history.paths.front(),
        " is read as a document, in place of the built-in history; if it belongs to the command ",
        command, ", put that whole command in quotes"));
  }
}

LoadedWorkload workload_to_audit(const AuditOptions& options, const audit::Settings& settings) {
  const HistoryOptions& history = options.history;
  if (!history.workload.empty()) return {load_workload(history)};
  const scheme::Profile profile = options.compare ? scheme::Profile::paper : options.profile;
  if (history.paths.empty()) return {audit::builtin_workload(profile)};

  Corpus corpus = load_corpus(history, audit::kMostAuditedSteps, settings.workers);
  crypto::SeededRandom random(settings.seed, "workload");
  if (corpus.queries.empty())
    corpus.queries = sample_queries(corpus.documents, history.samples, random);
  // Under `repaired`, smaller batches have smaller filters, which are faster to read. But a trace
  // must fit the same workload whatever its profile and its release, so then there is one batch.
  const bool splits =
      profile == scheme::Profile::repaired && options.trace.empty() && options.check.empty();
  const std::size_t batch_pairs = splits ? 1U << 20U : SIZE_MAX;
  return {history.query_log.empty()
              ? add_search_edit_search(corpus.documents, corpus.queries, random, batch_pairs)
              : add_then_search(corpus.documents, corpus.queries, batch_pairs),
          corpus.unread_files};
}

/// The modes of `audit` that end in a report: one history, --compare, --check and --replay.
class ReportingAudit {
 public:
  ReportingAudit(const GlobalOptions& global, const AuditOptions& options, audit::Settings settings)
      : global_(global),
        options_(options),
        target_{.client = launcher_of(options.client_command, options.timeout),
                .server = launcher_of(options.server_command, options.timeout),
                .profile = options.profile,
                .settings = std::move(settings),
                .is_variant = options.only == Only::leakage,
                .keeps_requests = !options.shrink.empty()} {
    if (options.compare) target_.settings.leakage = audit::LeakageFunction::paper;
  }

  Result run() {
    std::vector<Report> reports;
    try {
      check_outputs();
      reports = make_reports();
    } catch (const std::exception& error) {
      write_report_of(error);
      throw;
    }
    Report& report = reports.front();
    report.unread_files = loaded_.unread_files;
    if (report.outcome.is_error()) say(report.error());
    write_junit(reports);
    if (options_.json) audit::print_json(reports, print);
    if (!options_.json) print(audit::render_text(reports, options_.shows_rows));
    outputs_.write(html_, [&] { return audit::render_html(reports, pictures_); });

    const bool has_finding = !report.counted_findings().empty();
    if (!options_.shrink.empty() && (has_finding || report.outcome.is_error())) save_small_case();
    // A comparison is meant to show the paper's failures, so they do not fail it.
    return {.has_error = !report.error().empty(), .has_finding = has_finding && !options_.compare};
  }

 private:
  [[nodiscard]] std::vector<std::string> inputs() const {
    std::vector<std::string> paths = input_paths(options_.history);
    paths.insert(paths.end(), {options_.check, options_.replay});
    return paths;
  }

  void check_outputs() {
    // The JUnit file is cleared first, so that it can tell of a mistake in one of the others.
    outputs_.check({junit_});
    may_write_junit_ = true;
    outputs_.check({html_, trace_, small_case_});
  }

  void write_junit(std::span<const Report> reports) {
    const std::chrono::duration<double> time = std::chrono::steady_clock::now() - started_;
    outputs_.write(junit_, [&] { return audit::render_junit(reports, time.count()); });
  }

  std::vector<Report> make_reports() {
    std::vector<Report> reports;
    if (!options_.replay.empty()) {
      reports.push_back(audit_conversation(load_conversation(options_.replay), target_));
      return reports;
    }
    loaded_ = workload_to_audit(options_, target_.settings);
    const auto is_get = [](const audit::Step& step) { return step.kind == audit::StepKind::get; };
    if (options_.only != Only::all && std::ranges::all_of(loaded_.workload, is_get))
      throw Error(
          "--only needs a workload with a step: an add, del, commit or search, not a `get`");
    const audit::Settings settings = pictures_.watching(target_.settings);
    if (options_.compare) return audit::compare_profiles(loaded_.workload, settings);
    reports.push_back(options_.check.empty() ? run_workload(settings) : check_trace(settings));
    return reports;
  }

  [[nodiscard]] Report check_trace(const audit::Settings& settings) const {
    std::ifstream input = open_trace(options_.check);
    const auto read = [&](const audit::Sink& sink) { audit::read_trace(input, sink); };
    return in_file(options_.check,
                   [&] { return audit::audit_trace(read, loaded_.workload, settings); });
  }

  Report run_workload(const audit::Settings& settings) {
    audit::Target target = target_;
    target.settings = settings;
    std::optional<Draft> trace;
    bool has_frame = false;
    if (!trace_.path.empty()) {
      trace.emplace(outputs_.begin(trace_)).append(audit::header_of_audit());
      target.sink = [&](const audit::Frame& frame) {
        trace->append(trace_line(frame));
        has_frame = true;
      };
    }
    auto [report, failure] = audit_drivers(loaded_.workload, target, options_.mutations);
    // The frames up to a command's failure help to find its cause, so they are kept too.
    if (trace && has_frame && report.outcome.ending != audit::Ending::could_not_run)
      trace->put_in_place();
    failure_ = std::move(failure);
    return std::move(report);
  }

  /// A script reads the JSON or the JUnit file. It must not find nothing there, or an earlier
  /// run's.
  void write_report_of(const std::exception& error) {
    Report report{.subject = subject_of(target_, options_.mutations),
                  .profile = options_.profile,
                  .leakage = target_.settings.leakage,
                  .seed = target_.settings.seed,
                  .outcome = {audit::Ending::could_not_run, std::string(message_of(error))}};
    report.subject.is_trace = !options_.check.empty();
    report.subject.is_conversation = !options_.replay.empty();
    if (may_write_junit_) write_junit({&report, 1});
    if (options_.json) audit::print_json({&report, 1}, print);
  }

  void save_small_case() {
    if (failure_.workload.empty() && failure_.requests.empty())
      failure_.workload = loaded_.workload;
    const audit::SmallCase small =
        shrink_audit(failure_, target_, std::chrono::seconds(options_.shrink_time));
    outputs_.write(small_case_, [&] { return small.content; });
    if (small.is_conversation) tell_how_to_read(global_.program, options_.shrink, options_.json);
    tell_of_small_case(
        describe(small),
        replay_command(global_.program, options_, small.is_conversation, target_.settings.seed),
        options_.json);
  }

  const GlobalOptions& global_;
  const AuditOptions& options_;
  audit::Target target_;
  std::chrono::steady_clock::time_point started_ = std::chrono::steady_clock::now();
  Outputs outputs_{inputs()};
  Output junit_ = junit_output(options_.junit, "audit");
  Output html_ = page_output(options_.html, "audit");
  Output small_case_ = small_case_output(options_.shrink);
  Output trace_{"--trace", options_.trace,
                "a version 1 trace that `espcks audit` wrote. If it is a server's recording, "
                "--check audits it",
                audit::is_trace_of_audit};
  audit::FindingPictures pictures_;
  LoadedWorkload loaded_;
  audit::CaseResult failure_;
  bool may_write_junit_ = false;
};

Result run_versus(const AuditOptions& options, const audit::Settings& settings) {
  const std::string& encoding = options.history.read.encoding;
  const audit::Workload first = load_workload(options.history.workload, encoding);
  const audit::Workload second = load_workload(options.versus, encoding);
  const audit::Distinction result =
      distinguish(first, second, options.profile, options.runs, settings,
                  launcher_of(options.client_command, options.timeout));
  print(options.json ? render_json(result) : render_text(result));
  return {.has_finding = result.is_witness()};
}

}  // namespace

Result run_audit(const GlobalOptions& global, const AuditOptions& options) {
  if (!global.server.empty()) {
    warn(
        "audit contacts no server, so --server is ignored; see --server-command, or --check for "
        "the trace of `espcks serve --trace`");
  }
  require_consistent(options);
  warn_of_unquoted_command(options);
  // A witness is one against the paper's function, unless the flag says otherwise.
  const auto usual_leakage =
      options.versus.empty() ? audit::LeakageFunction::corrected : audit::LeakageFunction::paper;
  const audit::Settings settings{.leakage = options.leakage.value_or(usual_leakage),
                                 .seed = seed_or_any(options.seed),
                                 .workers = global.workers(),
                                 .gates_conformance = options.only == Only::conformance,
                                 .keyword_bound = options.keyword_bound,
                                 .after_freeing_much = return_freed_memory};
  if (options.injection) {
    const audit::InjectionReport report = audit::run_injections(settings);
    print(options.json ? render_json(report) : render_text(report));
    return {};
  }
  if (!options.versus.empty()) return run_versus(options, settings);
  if (options.prints_workload) {
    const LoadedWorkload loaded = workload_to_audit(options, settings);
    print(audit::format_json_lines(loaded.workload));
    return {.has_error = loaded.unread_files > 0};
  }
  return ReportingAudit(global, options, settings).run();
}

}  // namespace espcks::cli
