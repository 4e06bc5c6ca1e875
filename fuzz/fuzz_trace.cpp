// The trace reader, and the whole of `explain --trace` and `audit --check` behind it.
#include <sstream>

#include "fuzz/fuzz.hpp"
#include "leakage/run.hpp"
#include "leakage/trace/trace.hpp"
#include "tools/explain/explain.hpp"
#include "tools/report/render.hpp"
#include "tools/workloads/reader.hpp"

using namespace espcks;

namespace {

void read(const std::string& trace, const audit::Sink& sink) {
  std::istringstream input(trace);
  audit::read_trace(input, sink);
}

std::string rewritten(const std::string& trace) {
  std::string text = audit::trace_header();
  read(trace, [&](const audit::Frame& frame) { text += audit::trace_line(frame); });
  return text;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::string trace;
  if (!fuzz::accepts([&] { trace = rewritten(std::string(text_of({data, size}))); })) return 0;
  fuzz::require(rewritten(trace) == trace, "a trace survives being written and read");

  std::string decoded;
  const auto print = [&](std::string_view text) { decoded += text; };
  std::istringstream as_text(trace);
  audit::print_trace(as_text, false, print);
  std::istringstream as_json(trace);
  audit::print_trace_json(as_json, print);
  fuzz::require(decoded.find('\x1b') == std::string::npos,
                "a decoded trace cannot steer the terminal");

  // The seeds are traces of this workload.
  static const auto workload = audit::parse_workload("search a\nadd 1 a b c\nsearch a b c");
  audit::Report report;
  const auto check = [&] {
    report = audit::audit_trace([&](const auto& sink) { read(trace, sink); }, workload, {});
  };
  if (!fuzz::accepts(check)) return 0;
  fuzz::require(audit::render_text({&report, 1}, true).find('\x1b') == std::string::npos,
                "a trace cannot steer the terminal");
  return 0;
}
