#include "tools/report/mechanisms.hpp"
#include "tools/report/render.hpp"
#include "tools/report/steps.hpp"
#include "tools/report/wording.hpp"

namespace espcks::audit {
namespace {

constexpr std::size_t kSearchesDrawn = 20;
constexpr std::size_t kSearchesOpen = 3;

void write_counts(Page& page, std::span<const Report> reports) {
  for (const Report& report : reports) {
    const Findings findings = report.findings();
    const auto of_finding = [](const Finding& finding) {
      return concat(name_of(finding.kind), " (", cases_of(finding), ")");
    };
    page.paragraph(
        {concat(words_for(report), ": ", verdict_sentence(report), findings.empty() ? "" : " ",
                listed(findings, of_finding, findings.size())),
         findings.empty() ? Tone::plain : Tone::fails});
    if (report.outcome.has_stopped())
      page.paragraph({"The run stopped: " + report.outcome.why_stopped + ".", Tone::fails});
  }
}

/// Each mechanism once, with its first case in every report.
void write_mechanisms(Page& page, std::span<const Report> reports, const FindingPictures& pictures,
                      const char* heading, Findings (Report::*list)() const) {
  using Case = std::pair<const Report*, Finding>;
  std::map<std::pair<FindingKind, std::string_view>, std::vector<Case>> cases;
  for (const Report& report : reports) {
    for (const Finding& finding : (report.*list)()) {
      cases[{finding.kind, mechanism_of(finding.kind, report.profile).title}].emplace_back(&report,
                                                                                           finding);
    }
  }
  if (!cases.empty()) page.heading(1, heading);
  for (const auto& [kind, found] : cases) {
    const Mechanism mechanism = mechanism_of(kind.first, found.front().first->profile);
    page.heading(2, concat(mechanism.title, " (", name_of(kind.first), ")"));
    page.paragraph(std::string(mechanism.explanation));
    for (const auto& [report, finding] : found) {
      page.fold(
          {concat(words_for(*report), ", ", cases_of(finding), ". The first: ", finding.evidence),
           Tone::plain, citation_of(finding)},
          report == found.front().first);
      for (const Picture& picture : pictures.of(finding, *report)) page.picture(picture);
      page.end_fold();
    }
  }
}

}  // namespace

std::string render_html(std::span<const Report> reports, const FindingPictures& pictures) {
  const auto page = html_page("audit", "What the server learned");
  if (reports.front().is_compared) {
    for (const Report& report : reports) page->paragraph(comparison_sentence(report));
    write_verdicts(*page, reports);
    page->fold("The number of cases of each finding");
    write_counts(*page, reports);
    page->end_fold();
  } else {
    write_counts(*page, reports);
    write_verdicts(*page, reports);
    for (const std::string& remark : remarks_on(reports.front())) page->paragraph(remark);
  }
  write_mechanisms(*page, reports, pictures, "Findings", &Report::findings);
  write_mechanisms(*page, reports, pictures, "Leaks that only the corrected function allows",
                   &Report::declared_to_show);
  for (const Report& report : reports)
    write_steps(*page, report, kSearchesDrawn, report.answers.size() <= kSearchesOpen);
  write_evidence(*page, reports);
  return page->finish();
}

}  // namespace espcks::audit
