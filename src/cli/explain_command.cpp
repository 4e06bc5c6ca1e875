#include "audit/explain/explain.hpp"
#include "cli/outputs.hpp"
#include "cli/study_files.hpp"
#include "cli/terminal.hpp"

namespace espcks::cli {
namespace {

/// With this one, Table 3 shows that a row's shuffle hides which word a cross-tag stands for.
constexpr std::uint64_t kDefaultSeed = 3;

int explain_trace(const Arguments& arguments) {
  std::ifstream trace = open_trace(arguments.trace);
  in_file(arguments.trace, [&] {
    arguments.json ? audit::print_trace_json(trace, print)
                   : audit::print_trace(trace, arguments.shows_all, print);
  });
  return kSuccess;
}

audit::Workload workload_to_explain(const Arguments& arguments) {
  const std::string& path = arguments.workload;
  if (path.empty()) return audit::table_3();
  if (std::filesystem::is_regular_file(path) &&
      std::filesystem::file_size(path) > audit::kMaxExplainedBytes) {
    audit::throw_too_large_to_explain();
  }
  return load_workload(path, arguments);
}

}  // namespace

int run_explain(const Arguments& arguments) {
  if (!arguments.trace.empty()) return explain_trace(arguments);
  require_free(arguments, {page_output(arguments, "explain")});
  const audit::Recital recital =
      audit::recite(workload_to_explain(arguments), arguments.explained_profile,
                    arguments.seed.value_or(kDefaultSeed));
  const auto written_on = [&](const std::unique_ptr<audit::Page>& page) {
    audit::write_explanation(*page, recital, arguments.shows_all);
    return page->finish();
  };
  print(arguments.json ? audit::explanation_json(recital)
                       : written_on(audit::text_page(arguments.shows_all)));
  if (!arguments.html.empty()) {
    write_output(arguments.html, written_on(audit::html_page("explain", "ESP-CKS, line by line")));
  }
  return kSuccess;
}

}  // namespace espcks::cli
