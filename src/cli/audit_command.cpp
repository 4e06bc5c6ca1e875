#include "audit/experiments/audit.hpp"
#include "audit/plain/builtin.hpp"
#include "audit/plain/sampling.hpp"
#include "audit/profiles.hpp"
#include "audit/report/render.hpp"
#include "audit/seen/trace.hpp"
#include "audit/shrink/shrink.hpp"
#include "cli/outputs.hpp"
#include "cli/study_files.hpp"
#include "cli/terminal.hpp"
#include "scheme/base/text.hpp"
#include "scheme/crypto/seeded_random.hpp"

namespace espcks::cli {
namespace {

using audit::Report;

audit::Workload build_workload(const Arguments& arguments, std::uint64_t seed, Skipped& skipped) {
  if (!arguments.workload.empty()) return load_workload(arguments.workload, arguments);
  const scheme::Profile profile = arguments.compare ? scheme::Profile::paper : arguments.profile;
  if (arguments.items.empty()) return audit::builtin_workload(profile);
  std::vector<audit::Words> queries = load_queries(arguments);
  const std::vector<audit::Document> all = load_documents(arguments, skipped);
  crypto::SeededRandom random(seed, "workload");
  if (queries.empty()) queries = audit::sample_queries(all, arguments.samples, random);
  // Reads within a small filter lie close together, which keeps a large audit's time linear. A
  // trace is checked against the same workload, whatever its profile and the release that wrote it.
  const bool splits =
      profile == scheme::Profile::repaired && arguments.trace.empty() && arguments.check.empty();
  const std::size_t batch_pairs = splits ? 1U << 20U : SIZE_MAX;
  return arguments.query_log.empty() ? audit::workload_from(all, queries, random, batch_pairs)
                                     : audit::log_workload(all, queries, batch_pairs);
}

audit::Frames load_requests(const std::string& path) {
  std::ifstream input = open_trace(path);
  audit::Frames requests;
  std::optional<std::uint64_t> connection;
  const auto keep = [&](const audit::Frame& frame) {
    if (frame.peer != party::Role::owner ||
        frame.connection != connection.value_or(frame.connection))
      throw Error("a conversation to replay is one connection, the owner's");
    connection = frame.connection;
    if (frame.is_request) requests.emplace_back(frame.bytes.begin(), frame.bytes.end());
  };
  in_file(path, [&] { audit::read_trace(input, keep); });
  if (requests.empty()) throw Error(path + " has no request");
  return requests;
}

std::string for_shell(const std::string& word) {
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 ||
           std::string_view("-_./+,:@").find(static_cast<char>(c)) != std::string_view::npos;
  };
  return std::ranges::all_of(word, is_plain) ? word
                                             : concat("'", replaced(word, "'", "'\\''"), "'");
}

std::string replay_command(const Arguments& arguments, const audit::SmallCase& small,
                           std::uint64_t seed) {
  std::string line = for_shell(arguments.program) + " audit";
  const auto add = [&](const char* flag, const std::string& value) {
    if (!value.empty()) line += concat(" ", flag, " ", for_shell(value));
  };
  if (small.is_conversation) {
    add("--replay", arguments.shrink);
    add("--server-command", arguments.server_command);
  } else {
    add("--workload", arguments.shrink);
    add("--profile", std::string(audit::name_of(arguments.profile)));
    add("--leakage", arguments.leakage == audit::LeakageFunction::paper ? "paper" : "");
    add("--seed", concat(seed));
    add("--client-command", arguments.client_command);
    if (arguments.only != Only::all && !arguments.client_command.empty())
      add("--only", arguments.only == Only::leakage ? "leakage" : "conformance");
  }
  add("--timeout", arguments.timeout == kUsualTimeout ? "" : concat(arguments.timeout));
  return line;
}

class Audit {
 public:
  Audit(const Arguments& arguments, audit::Settings settings)
      : arguments_(arguments),
        settings_(std::move(settings)),
        commands_{.client = arguments.launcher(arguments.client_command),
                  .server = arguments.launcher(arguments.server_command),
                  .mutations = arguments.mutations,
                  .is_variant = arguments.only == Only::leakage,
                  .server_failure = arguments.shrink.empty() ? nullptr : &server_failure_} {}

  int run() {
    try {
      require_free_outputs();
      reports_ = make_reports();
    } catch (const std::exception& error) {
      report_error(error);
      throw;
    }
    Report& report = reports_.front();
    const bool has_failed = !report.error.empty() || !report.counted_findings().empty();
    if (!report.error.empty()) say(report.error);
    if (skipped_.failed > 0 && report.error.empty())
      report.error = counted(skipped_.failed, "file") + " could not be read";
    if (!arguments_.junit.empty()) write_output(arguments_.junit, audit::render_junit(reports_));
    print(arguments_.json ? audit::render_json(reports_)
                          : audit::render_text(reports_, arguments_.shows_rows));
    if (!arguments_.html.empty()) write_output(arguments_.html, audit::render_html(reports_));
    if (has_failed && !arguments_.shrink.empty()) save_small_case();
    if (!report.error.empty()) return kFailure;
    return has_failed && !arguments_.compare ? kHasFindings : kSuccess;
  }

 private:
  void require_free_outputs() {
    const Output junit{"--junit", arguments_.junit, "a JUnit report of `espcks audit`",
                       audit::is_junit_report};
    require_free(arguments_, {junit});
    may_write_junit_ = !junit.path.empty();
    const auto is_trace = [](std::string_view start) {
      return start.starts_with(audit::trace_header());
    };
    require_free(arguments_,
                 {page_output(arguments_, "audit"),
                  junit,
                  {"--trace", arguments_.trace, "a version 1 trace", is_trace},
                  {"--shrink", arguments_.shrink, "a case from --shrink", audit::is_small_case}});
  }

  std::vector<Report> make_reports() {
    if (!arguments_.replay.empty()) {
      return {
          audit::audit_conversation(load_requests(arguments_.replay), commands_.server, settings_)};
    }
    workload_ = build_workload(arguments_, settings_.seed, skipped_);
    const auto is_idle = [](const audit::Step& step) {
      return step.kind == audit::Step::Kind::get;
    };
    if (arguments_.only != Only::all && std::ranges::all_of(workload_, is_idle))
      throw Error("--only needs a workload with a step, and `get` is none here");
    std::vector<Report> reports;
    if (!arguments_.compare) {
      reports.push_back(arguments_.check.empty() ? run_workload() : check_trace());
      return reports;
    }
    settings_.leakage = audit::LeakageFunction::paper;
    for (const scheme::Profile profile : audit::kProfiles) {
      reports.emplace_back(audit::audit_workload(workload_, profile, settings_)).is_compared = true;
    }
    return reports;
  }

  [[nodiscard]] Report check_trace() const {
    std::ifstream input = open_trace(arguments_.check);
    const auto play = [&](const audit::Sink& sink) { audit::read_trace(input, sink); };
    return in_file(arguments_.check,
                   [&] { return audit::audit_trace(play, workload_, settings_); });
  }

  [[nodiscard]] Report run_workload() const {
    std::optional<audit::TraceFile> trace;
    audit::Sink sink;
    if (!arguments_.trace.empty()) {
      trace.emplace(arguments_.trace, audit::TraceFile::Mode::replace);
      sink = [&](const audit::Frame& frame) { trace->write(frame); };
    }
    return audit::audit_commands(workload_, arguments_.profile, commands_, settings_, sink);
  }

  /// A script reads these, and must not find nothing, or the last run's.
  void report_error(const std::exception& error) const {
    const bool is_of_memory = dynamic_cast<const std::bad_alloc*>(&error) != nullptr;
    const std::string why = is_of_memory ? "out of memory" : error.what();
    Report report{.subject = commands_.subject(),
                  .profile = arguments_.profile,
                  .leakage = settings_.leakage,
                  .seed = settings_.seed,
                  .stopped = why,
                  .error = why};
    report.subject.is_trace = !arguments_.check.empty();
    report.subject.is_conversation = !arguments_.replay.empty();
    if (may_write_junit_) write_output(arguments_.junit, audit::render_junit({&report, 1}));
    if (arguments_.json) print(audit::render_json({&report, 1}));
  }

  void save_small_case() const {
    const audit::SmallCase small = audit::shrink(reports_.front(), workload_, commands_, settings_);
    write_output(arguments_.shrink, small.content);
    const std::size_t replays = small.cut.replays;
    const std::string text = concat(
        "Saved ", small.size, small.cut.is_late ? ", when the time for shrinking was up" : "", ". ",
        replays == 0 ? "It failed once, and no replay confirmed that"
                     : concat("It failed again ", counted(replays, "time"), " in a row"),
        ". To replay it:\n  ", replay_command(arguments_, small, settings_.seed));
    if (!arguments_.json) print("\n");
    for (const std::string_view line : split_at(text, "\n"))
      arguments_.json ? say(line) : print(printable(line) + "\n");
  }

  const Arguments& arguments_;
  audit::Settings settings_;
  audit::ServerFailure server_failure_;
  audit::Commands commands_;
  Skipped skipped_;
  audit::Workload workload_;
  std::vector<Report> reports_;
  bool may_write_junit_ = false;
};

}  // namespace

int run_audit(const Arguments& arguments) {
  const audit::Settings settings{arguments.leakage, arguments.seed_or_any(), arguments.workers(),
                                 arguments.only == Only::conformance};
  if (!arguments.server.empty()) {
    warn(
        "audit contacts no server, so --server is ignored; see --server-command, or --check for "
        "the trace of `espcks serve --trace`");
  }
  const bool has_server = !arguments.server_command.empty();
  if (arguments.only == Only::leakage && (arguments.client_command.empty() || has_server))
    throw Error("--only leakage requires --client-command, and excludes --server-command");
  if (settings.gates_conformance && arguments.client_command.empty() && !has_server)
    throw Error("--only conformance requires --client-command or --server-command");
  if (settings.gates_conformance && !arguments.versus.empty())
    throw Error("--only conformance excludes --versus");
  if (arguments.injection) return run_injection(arguments, settings);
  if (!arguments.versus.empty()) return run_versus(arguments, settings);
  if (!arguments.prints_workload) return Audit(arguments, settings).run();
  Skipped skipped;
  print(audit::format_json_lines(build_workload(arguments, settings.seed, skipped)));
  return skipped.failed > 0 ? kFailure : kSuccess;
}

}  // namespace espcks::cli
