#include "espcks/audit/profiles.hpp"
#include "espcks/audit/report/claims.hpp"
#include "espcks/audit/report/render.hpp"
#include "espcks/base/text.hpp"

namespace espcks::audit {
namespace {

std::string list_of(const Findings& findings, std::string_view title) {
  if (findings.empty()) return "";
  Table table{{std::string(title), "cases", "first case", "spec"}};
  for (const Finding& finding : findings) {
    table.push_back({std::string(name_of(finding.kind)), concat(finding.count), finding.evidence,
                     std::string(citation_of(finding.kind))});
  }
  return "\n" + render_table(table);
}

std::string conclusion_of(const Report& report) {
  std::string text;
  for (const auto& [search, row] : report.false_positives) {
    text += concat("Row ", row + 1, " of search ", search + 1,
                   " is a Bloom false positive (F8), which is not a finding.\n");
  }
  const Findings findings = report.findings();
  const auto is_unlike = [](const Finding& finding) {
    return finding.kind == Kind::not_simulatable;
  };
  if (report.was_simulated && std::ranges::none_of(findings, is_unlike)) {
    text += "The trace has the same canonical form as one simulated from the leakage alone.\n";
  }
  return text + (findings.empty() ? "No finding. This is a test of one run, not a proof.\n"
                                  : counted(findings.size(), "finding") + ".\n");
}

}  // namespace

std::string render_table(const Table& table) {
  std::vector<std::size_t> widths;
  for (const auto& row : table) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i)
      widths[i] = std::max(widths[i], printable(row[i]).size());
  }
  std::string text;
  for (const auto& row : table) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      std::string cell = printable(row[i]);
      if (i + 1 < row.size()) cell.resize(widths[i] + 2, ' ');
      text += cell;
    }
    text += '\n';
  }
  return text;
}

std::string summary_of(const Report& report) {
  return concat(counted(report.triples, "triple"), " in ",
                counted(report.batches, "batch", "batches"), ", ",
                counted(report.searches.size(), "search", "searches"), ", seed ", report.seed);
}

std::string render_text(const Report& report) {
  const bool is_corrected = report.leakage == LeakageFunction::corrected;
  Table claims{{"claim", "verdict", "evidence", "spec"}};
  for (const Claim& claim : claims_of(report)) {
    claims.push_back({std::string(claim.name), std::string(name_of(claim.verdict)), claim.evidence,
                      std::string(claim.citation)});
  }
  return concat("Profile ", name_of(report.profile), " against the ",
                is_corrected ? "corrected" : "paper's", " leakage function: ", summary_of(report),
                "\n\n", render_table(claims), list_of(report.findings(), "finding"),
                is_corrected ? list_of(report.declared, "declared leak") : "", "\n",
                conclusion_of(report));
}

std::string render_text(std::span<const Report> reports) {
  Table verdicts{{"the paper's claim"}};
  Table evidence;
  for (const Report& report : reports) {
    verdicts[0].emplace_back(name_of(report.profile));
    std::size_t row = 0;
    for (const Claim& claim : claims_of(report, /*shows_declared=*/true)) {
      if (++row == verdicts.size()) verdicts.push_back({std::string(claim.name)});
      verdicts[row].emplace_back(name_of(claim.verdict));
      if (claim.verdict == Verdict::no_finding) continue;
      evidence.push_back({std::string(name_of(report.profile)), std::string(claim.name),
                          claim.evidence, std::string(claim.citation)});
    }
  }
  return concat(
      "Evidence (", summary_of(reports.front()), "):\n\n", render_table(evidence), "\n",
      render_table(verdicts),
      "\ndeclared: the claim fails as printed, and the corrected leakage function says so.\n"
      "no finding: none in this run, which is a test and not a proof.\n");
}

}  // namespace espcks::audit
