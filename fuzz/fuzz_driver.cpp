// The lines of a client command or of a server command, through the whole of its audit, and those
// of a leakage command, through `refute`.
#include "audit/gate/gate.hpp"
#include "audit/refute/refute.hpp"
#include "audit/report/render.hpp"
#include "fuzz/fuzz.hpp"
#include "support/text.hpp"

using namespace espcks;

namespace {

class Script final : public audit::Peer {
 public:
  explicit Script(std::string_view lines) : rest_(lines) {}

  void send(std::string_view line) override {
    fuzz::require(line.starts_with('{') && line.find('\n') == std::string_view::npos,
                  "the audit sends one object a line");
  }
  std::string receive() override {
    if (rest_.empty()) throw audit::CommandFailed(audit::Outcome::Kind::died, "ended");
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
  const auto commands = data[0] == 's'
                            ? audit::ExternalParties{.server = script}
                            : audit::ExternalParties{.client = script, .is_history_only = true};
  // The seeds are runs of this workload, with the seed 0.
  static const auto workload = audit::parse_workload("search a\nadd 1 a b c\nsearch a b c");
  const audit::Report report =
      audit::audit_external_parties(workload, scheme::Profile::repaired, commands, {});
  const std::string error = report.error();
  fuzz::require(
      error.empty() || error.starts_with("in step ") || error.starts_with("in negative case "),
      "an error names its step");
  const bool has_passed = error.empty() && report.findings().empty();
  fuzz::require(!report.outcome.has_stopped() || !has_passed,
                "only a finding or an error stops a run");
  const auto is_right = [](const auto& search) { return search.answer == search.expected; };
  fuzz::require(!has_passed || std::ranges::count_if(report.searches, is_right) == 2,
                "a run with no finding has every answer right");
  const std::string output = audit::render_text({&report, 1}) + audit::render_json({&report, 1}) +
                             audit::render_html({&report, 1}) + audit::render_junit({&report, 1});
  fuzz::require(output.find('\x1b') == std::string::npos, "a command cannot steer the terminal");
  return 0;
}
