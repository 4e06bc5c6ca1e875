#include "cli/commands.hpp"
#include "cli/inputs.hpp"
#include "cli/outputs.hpp"
#include "cli/terminal.hpp"
#include "tools/explain/explain.hpp"

namespace espcks::cli {
namespace {

constexpr CommandHelp kExplainHelp{
    "explain", "Run the paper's algorithms line by line, and show what leaks", R"(Examples:
  espcks explain                       the paper's Table 3, as printed: it shows the flaw F1
  espcks explain --profile repaired    the same attempt fails
  espcks explain --workload spec/workloads/forward-link.txt --html page.html
  espcks explain --trace server.jsonl

A workload has one step a line: add ID WORD..., del ID WORD..., commit, search WORD...
It prints the keys, which come from the seed. It never opens a vault.
The manual's explain.md says how --json encodes each value.)"};

struct ExplainOptions {
  std::string workload;
  std::string encoding;
  std::optional<scheme::Profile> profile;
  audit::KeywordBound keyword_bound;
  /// With this seed, Table 3 shows that a row's shuffle hides which word a cross-tag stands for.
  std::uint64_t seed = 3;
  bool shows_all = false;
  bool json = false;
  std::string html;
  std::string trace;
};

void explain_trace(const ExplainOptions& options) {
  std::ifstream trace = open_trace(options.trace);
  in_file(options.trace, [&] {
    if (options.json) return audit::print_trace_json(trace, print);
    audit::print_trace(trace, options.shows_all, print);
  });
}

audit::Workload workload_to_explain(const ExplainOptions& options) {
  const std::string& path = options.workload;
  if (path.empty()) return audit::table_3();
  if (std::filesystem::is_regular_file(path) &&
      std::filesystem::file_size(path) > audit::kMaxExplainedBytes) {
    audit::throw_too_large_to_explain();
  }
  return load_workload(path, options.encoding);
}

void explain_workload(const ExplainOptions& options) {
  const Output html = page_output(options.html, "explain");
  Outputs outputs({options.workload});
  outputs.check({html});
  const scheme::Profile profile = options.profile.value_or(
      options.keyword_bound ? scheme::Profile::repaired : scheme::Profile::paper);
  const audit::Transcript transcript =
      audit::transcribe(workload_to_explain(options), profile, options.seed, options.keyword_bound);
  print(options.json
            ? render_json(transcript)
            : render_page(*audit::text_page(options.shows_all), transcript, options.shows_all));
  outputs.write(html, [&] {
    return render_page(*audit::html_page("explain", "ESP-CKS, line by line"), transcript,
                       options.shows_all);
  });
}

Result run_explain(const GlobalOptions& /*global*/, const ExplainOptions& options) {
  options.trace.empty() ? explain_workload(options) : explain_trace(options);
  return {};
}

}  // namespace

void define_explain(CommandLine& line) {
  auto [flags, options] = line.add(kExplainHelp, run_explain);
  const Flag workload = flags.text("--workload", "FILE", options.workload,
                                   "A small history (default: the paper's Table 3)");
  const Flag profile =
      flags.choice("--profile", options.profile,
                   {{"repaired", scheme::Profile::repaired}, {"paper", scheme::Profile::paper}},
                   "Default: paper, or with --pad-counters, repaired");
  const Flag padding = add_padding_flag(flags, options.keyword_bound);
  const Flag seed = flags.number<std::uint64_t>("--seed", options.seed, 0, UINT64_MAX,
                                                "Of the keys and other random values (default: 3)");
  flags.toggle("--all", options.shows_all, "Show every byte and every turn of each loop");
  flags.toggle("--json", options.json, "Print JSON, with every value");
  const Flag html = flags.text("--html", "FILE", options.html, "Also write a page");
  flags.text("--encoding", "NAME", options.encoding, "The workload's, if it is not UTF-8")
      .needs(workload);
  flags.text("--trace", "FILE", options.trace, "Decode this recorded trace instead")
      .excludes({workload, profile, padding, seed, html});
}

}  // namespace espcks::cli
