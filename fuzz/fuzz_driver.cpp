// The lines of a client command or of a server command, through the whole of its audit, and those
// of a leakage command, through `refute`.
#include "fuzz/fuzz.hpp"
#include "support/text.hpp"
#include "tools/gate/audit_drivers.hpp"
#include "tools/refute/refute.hpp"
#include "tools/report/render.hpp"
#include "tools/workloads/reader.hpp"

using namespace espcks;

namespace {

class Script final : public audit::DriverProcess {
 public:
  explicit Script(std::string_view lines) : rest_(lines) {}

  void send(std::string_view line) override {
    fuzz::require(line.starts_with('{') && line.find('\n') == std::string_view::npos,
                  "the audit sends one object a line");
  }
  std::string receive() override {
    if (rest_.empty()) throw audit::CommandFailed(audit::Ending::died, "ended");
    return std::string(take_line(rest_));
  }
  void finish() override {}

 private:
  std::string_view rest_;
};

void check_function(const audit::Launcher& script) try {
  const audit::Refutation result = audit::refute(*audit::function_of(script), {.histories = 3});
  fuzz::require(result.pairs > 0 || !result.witness, "a witness is a pair with equal leakage");
} catch (const Error& error) {
  fuzz::require(std::string_view(error.what()).starts_with("the leakage command "),
                "an error blames the command");
}

}  // namespace

// An input is "c" for a client, "s" for a server or "l" for a leakage function, and then its lines.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size == 0) return 0;
  const audit::Launcher script = [&] {
    return std::make_unique<Script>(text_of({data + 1, size - 1}));
  };
  if (data[0] == 'l') {
    check_function(script);
    return 0;
  }
  audit::FindingPictures pictures;
  const audit::Target target{.client = data[0] == 's' ? nullptr : script,
                             .server = data[0] == 's' ? script : nullptr,
                             .settings = pictures.watching({})};
  // The seeds are runs of this workload, with the seed 0.
  static const auto workload = audit::parse_workload("search a\nadd 1 a b c\nsearch a b c");
  const audit::Report report =
      audit_drivers(workload, target, 0, audit::LaterStarts::left_out).report;
  const std::string error = report.error();
  fuzz::require(error.empty() || error.starts_with("in step ") ||
                    error.starts_with("in negative case ") || error.starts_with("after "),
                "an error names its step");
  const bool has_passed = error.empty() && report.findings().empty();
  fuzz::require(!report.outcome.has_stopped() || !has_passed,
                "only a finding or an error stops a run");
  fuzz::require(!has_passed || (!report.is_wrong(0) && !report.is_wrong(1)),
                "a run with no finding has every answer right");
  std::string output = audit::render_text({&report, 1}) +
                       audit::render_html({&report, 1}, pictures) +
                       audit::render_junit({&report, 1}, 0);
  audit::print_json({&report, 1}, [&](std::string_view part) { output += part; });
  fuzz::require(output.find('\x1b') == std::string::npos, "a command cannot steer the terminal");
  return 0;
}
