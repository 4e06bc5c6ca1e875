// The parsers of workloads and of query logs.
#include "fuzz/fuzz.hpp"
#include "leakage/history/history.hpp"
#include "support/text.hpp"
#include "tools/workloads/reader.hpp"

using namespace espcks;

namespace {

void check_query_log(std::string_view text) {
  std::size_t lines = 0;
  const auto words_of = [&](const std::string& line) {
    fuzz::require(line.find('\n') == std::string::npos && !trimmed(line).empty(),
                  "a query is a line that is not blank");
    ++lines;
    const auto words = split_at(line, " ");
    return audit::Words(words.begin(), words.end());
  };
  std::vector<audit::Words> queries;
  if (!fuzz::accepts([&] { queries = audit::parse_query_log(text, words_of); })) return;
  fuzz::require(lines > 0 && queries.size() == lines, "no query of a log is dropped");
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  check_query_log(text_of({data, size}));
  audit::Workload workload;
  if (!fuzz::accepts([&] { workload = audit::parse_workload(text_of({data, size})); })) return 0;
  // JSON holds only UTF-8, which the program makes of any file. The text form holds less than JSON.
  const std::string text(text_of({data, size}));
  fuzz::require(as_json_text(text) != text ||
                    audit::parse_workload(audit::format_json_lines(workload)) == workload,
                "a workload survives being written as JSON and read");
  fuzz::require(text.find('{') != std::string::npos ||
                    audit::parse_workload(audit::format_workload(workload)) == workload,
                "a workload survives being written as text and read");
  fuzz::require(audit::make_history(workload, audit::UpdatePolicy::versioned).batches.size() ==
                    audit::make_history(workload, audit::UpdatePolicy::as_written).batches.size(),
                "R2 keeps a workload's batches");
  return 0;
}
