#include "tools/report/render.hpp"
#include "tools/report/steps.hpp"
#include "tools/report/wording.hpp"

namespace espcks::audit {
namespace {

void add_bytes(Grid& grid, const Departure& departure) {
  const Bytes& expected = departure.expected;
  if (expected == departure.received) return;
  const auto shown = [](const Bytes& bytes) { return bytes.empty() ? "nothing" : to_hex(bytes); };
  grid.push_back({"", "expected", shown(expected)});
  grid.push_back({"", "received", shown(departure.received)});
  const auto same = std::ranges::mismatch(expected, departure.received).in1 - expected.begin();
  if (same > 0)
    grid.push_back({"", "", std::string(2 * static_cast<std::size_t>(same), ' ') + "^"});
}

void write_findings(Page& page, const char* title, const Findings& findings) {
  if (findings.empty()) return;
  page.heading(1, title);
  Grid grid{{"kind", "cases", "the first case"}};
  for (const Finding& finding : findings) {
    grid.push_back({std::string(name_of(finding.kind)),
                    cases_of(finding),
                    {finding.evidence, Tone::plain, citation_of(finding)}});
    if (finding.departure) add_bytes(grid, *finding.departure);
  }
  page.table(grid);
}

bool has_only_the_papers_findings(const Report& report) {
  const std::vector<Claim> claims = claims_of(report);
  const auto verdict_is = [&](std::string_view name, Verdict verdict) {
    return std::ranges::any_of(claims,
                               [&](auto& c) { return c.name == name && c.verdict == verdict; });
  };
  return report.profile == scheme::Profile::paper &&
         verdict_is("conformance", Verdict::no_finding) &&
         !verdict_is("randomness", Verdict::fails);
}

std::string conclusion_of(const Report& report) {
  const auto page = text_page(/*unfolds=*/true);
  for (const auto& [search, row] : report.false_positives) {
    page->paragraph(concat("Row ", row + 1, " of search ", search + 1,
                           " is a Bloom false positive (F8), which is not a finding."));
  }
  if (report.outcome.has_stopped())
    page->paragraph(concat("The run stopped: ", report.outcome.why_stopped, "."));
  const Findings findings = report.findings();
  if (report.was_simulated &&
      std::ranges::count(findings, FindingKind::not_simulatable, &Finding::kind) == 0) {
    page->paragraph(
        "The trace has the same canonical form as one simulated from the leakage alone.");
  }
  if (!findings.empty() && has_only_the_papers_findings(report)) {
    page->paragraph(
        "The command conforms. These findings come from the scheme as the paper prints it.");
  }
  for (const std::string& remark : remarks_on(report)) page->paragraph(remark);
  page->paragraph(verdict_sentence(report));
  return page->finish();
}

}  // namespace

std::string render_text(std::span<const Report> reports, bool with_rows) {
  const auto page = text_page(/*unfolds=*/true);
  write_verdicts(*page, reports);
  write_evidence(*page, reports);
  if (with_rows) {
    for (const Report& report : reports) write_steps(*page, report, SIZE_MAX, /*are_open=*/true);
  }
  const Report& report = reports.front();
  if (report.is_compared) return page->finish();
  write_findings(*page, "Findings", report.findings());
  write_findings(*page, "Leaks that only the corrected function allows", report.declared_to_show());
  // The conclusion is the last line, so it comes after the page's list of references.
  return concat(page->finish(), "\n", conclusion_of(report));
}

}  // namespace espcks::audit
