#include "audit/profiles.hpp"
#include "audit/report/mechanisms.hpp"
#include "audit/report/render.hpp"
#include "audit/report/searches.hpp"
#include "support/text.hpp"

namespace espcks::audit {
namespace {

constexpr std::size_t kSearchesDrawn = 20;
constexpr std::size_t kSearchesOpen = 3;

Phrase marked(Verdict verdict) {
  constexpr std::array kTones{Tone::fails, Tone::declared, Tone::plain};
  const auto rank = static_cast<std::size_t>(verdict);
  return {std::string(words_for(verdict)), rank < kTones.size() ? kTones.at(rank) : Tone::quiet};
}

void write_counts(Page& page, std::span<const Report> reports) {
  for (const Report& report : reports) {
    const Findings findings = report.findings();
    const auto of_finding = [](const Finding& finding) {
      return concat(name_of(finding.kind), " (", cases_of(finding), ")");
    };
    page.paragraph(
        {concat(name_of(report.profile), ": ", verdict_sentence(report),
                findings.empty() ? "" : " ", listed(findings, of_finding, findings.size())),
         findings.empty() ? Tone::plain : Tone::fails});
    if (report.outcome.has_stopped())
      page.paragraph({"The run stopped: " + report.outcome.why_stopped + ".", Tone::fails});
  }
}

void write_verdicts(Page& page, std::span<const Report> reports) {
  page.paragraph(summary_of(reports));
  Grid grid{{"Claim"}};
  for (const Report& report : reports) grid[0].emplace_back(std::string(name_of(report.profile)));
  grid[0].emplace_back("In plain words");
  for (const std::vector<Claim>& claims : claims_side_by_side(reports)) {
    grid.push_back({std::string(claims[0].name)});
    for (const Claim& claim : claims) grid.back().push_back(marked(claim.verdict));
    grid.back().emplace_back(std::string(claims[0].meaning));
  }
  page.table(grid);
  for (const Verdict verdict : verdicts_in(reports)) {
    page.paragraph({concat(words_for(verdict), ": ", meaning_of(verdict), "."), Tone::quiet});
  }
}

/// Each mechanism once, with its first case in every report.
void write_mechanisms(Page& page, std::span<const Report> reports, const char* heading,
                      Findings (Report::*list)() const) {
  using Case = std::pair<scheme::Profile, Finding>;
  std::map<std::pair<Kind, std::string_view>, std::vector<Case>> cases;
  for (const Report& report : reports) {
    for (const Finding& finding : (report.*list)()) {
      cases[{finding.kind, mechanism_of(finding.kind, report.profile).title}].emplace_back(
          report.profile, finding);
    }
  }
  if (!cases.empty()) page.heading(1, heading);
  for (const auto& [kind, found] : cases) {
    const Mechanism mechanism = mechanism_of(kind.first, found.front().first);
    page.heading(2, concat(mechanism.title, " (", name_of(kind.first), ")"));
    page.paragraph(std::string(mechanism.explanation));
    for (const auto& [profile, finding] : found) {
      page.fold(
          {concat(name_of(profile), ", ", cases_of(finding), ". The first: ", finding.evidence),
           Tone::plain, citation_of(finding)},
          profile == found.front().first);
      for (const Picture& picture : pictures_of(finding)) page.picture(picture);
      page.end_fold();
    }
  }
}

}  // namespace

std::string render_html(std::span<const Report> reports) {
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
  }
  write_mechanisms(*page, reports, "Findings", &Report::findings);
  write_mechanisms(*page, reports, "Leaks that only the corrected function allows",
                   &Report::declared_to_show);
  page->heading(1, "The searches");
  page->paragraph(kAboutRows);
  for (const Report& report : reports) {
    if (reports.size() > 1) page->heading(2, std::string(name_of(report.profile)));
    write_searches(*page, report, kSearchesDrawn, report.searches.size() <= kSearchesOpen);
  }
  page->heading(1, "Evidence for each verdict");
  for (const Report& report : reports) {
    Grid grid{{"Claim", std::string(name_of(report.profile)), "Evidence"}};
    for (const Claim& claim : claims_of(report)) {
      grid.push_back({std::string(claim.name),
                      marked(claim.verdict),
                      {claim.evidence, Tone::plain, claim.citation}});
    }
    page->table(grid);
  }
  return page->finish();
}

}  // namespace espcks::audit
