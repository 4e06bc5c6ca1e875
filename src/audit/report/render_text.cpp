#include "audit/profiles.hpp"
#include "audit/report/render.hpp"
#include "audit/report/searches.hpp"
#include "audit/version.hpp"
#include "support/table.hpp"
#include "support/text.hpp"

namespace espcks::audit {
namespace {

std::string verdict_table(std::span<const Report> reports) {
  Table table{{"claim"}};
  for (const Report& report : reports) table[0].emplace_back(name_of(report.profile));
  table[0].emplace_back("in plain words");
  for (const std::vector<Claim>& claims : claims_side_by_side(reports)) {
    table.push_back({std::string(claims[0].name)});
    for (const Claim& claim : claims) table.back().emplace_back(words_for(claim.verdict));
    table.back().emplace_back(claims[0].meaning);
  }
  std::string text = render_table(table) + "\n";
  for (const Verdict verdict : verdicts_in(reports)) {
    text += concat(words_for(verdict), ": ", meaning_of(verdict), ".\n");
  }
  return text;
}

std::string evidence_table(const Report& report) {
  Table table;
  for (const Claim& claim : claims_of(report)) {
    table.push_back({concat("  ", claim.name), concat(claim.evidence, " [", claim.citation, "]")});
  }
  return concat("\nEvidence for ", name_of(report.profile), ":\n", render_table(table));
}

std::string list_of(const Findings& findings, std::string_view title) {
  Table table;
  for (const Finding& finding : findings) {
    table.push_back({concat("  ", name_of(finding.kind)), cases_of(finding),
                     concat(finding.evidence, " [", citation_of(finding), "]")});
    if (!finding.departure || finding.departure->expected == finding.departure->received) continue;
    const auto shown = [](const Bytes& bytes) { return bytes.empty() ? "nothing" : to_hex(bytes); };
    table.push_back({"", "expected", shown(finding.departure->expected)});
    table.push_back({"", "received", shown(finding.departure->received)});
    const auto same =
        std::ranges::mismatch(finding.departure->expected, finding.departure->received);
    const auto bytes = static_cast<std::size_t>(same.in1 - finding.departure->expected.begin());
    if (bytes > 0) table.push_back({"", "", std::string(2 * bytes, ' ') + "^"});
  }
  return findings.empty()
             ? ""
             : concat("\n", title, ", with the first case of each:\n", render_table(table));
}

std::string searches_of(std::span<const Report> reports) {
  const auto page = text_page(/*unfolds=*/true);
  page->paragraph(kAboutRows);
  for (const Report& report : reports) {
    page->heading(1, concat("The searches under ", name_of(report.profile)));
    write_searches(*page, report, report.searches.size(), /*are_open=*/true);
  }
  return page->finish();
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
  std::string text;
  for (const auto& [search, row] : report.false_positives) {
    text += concat("Row ", row + 1, " of search ", search + 1,
                   " is a Bloom false positive (F8), which is not a finding.\n");
  }
  if (report.outcome.has_stopped())
    text += concat("The run stopped: ", printable(report.outcome.why_stopped), ".\n");
  const Findings findings = report.findings();
  if (report.was_simulated &&
      std::ranges::count(findings, Kind::not_simulatable, &Finding::kind) == 0) {
    text += "The trace has the same canonical form as one simulated from the leakage alone.\n";
  }
  if (!findings.empty() && has_only_the_papers_findings(report)) {
    text += "The command conforms. These findings come from the scheme as the paper prints it.\n";
  }
  return text + verdict_sentence(report) + "\n";
}

}  // namespace

std::string verdict_sentence(const Report& report) {
  const Findings findings = report.findings();
  if (!findings.empty()) {
    return concat(counted(findings.size(), "finding"),
                  report.gates_conformance ? concat(", and ", report.counted_findings().size(),
                                                    " for --only conformance")
                                           : "",
                  ".");
  }
  if (!report.error().empty()) return "No finding before the error.";
  const bool is_partial = verdicts_in({&report, 1}).contains(Verdict::not_checked);
  return concat("No finding", is_partial ? " in what could be checked" : "",
                ". This is a test of one run, not a proof.");
}

std::string comparison_sentence(const Report& report) {
  if (report.profile == scheme::Profile::odxt) {
    return "The column odxt is our rendering of the paper's baseline. Its server can read the "
           "filter by design, so it is the control that shows whether the audit can see a leak.";
  }
  const std::vector<Claim> claims = claims_of(report);
  const auto count = [&](Verdict verdict) {
    return std::ranges::count(claims, verdict, &Claim::verdict);
  };
  const auto failed = count(Verdict::fails) + count(Verdict::declared);
  const std::string how_many =
      concat(" fails ", failed, " of the paper's ", claims.size(), " claims in this run.");
  const char* extent = report.failures.empty()
                           ? " All that its server was seen to learn is in our corrected leakage "
                             "function, and no answer was wrong through a flaw of the scheme."
                           : " It also does what our corrected leakage function does not allow; "
                             "the findings say what.";
  const bool is_repaired = report.profile == scheme::Profile::repaired;
  return concat(
      is_repaired ? "With our repairs (repaired), the scheme" : "As printed (paper), the scheme",
      how_many, extent);
}

std::string summary_of(std::span<const Report> reports) {
  const Report& report = reports.front();
  if (report.subject.is_conversation)
    return concat("Run: a saved conversation, with ", version_and_commit(), ".");
  return concat("Run: ", counted(report.triples, "triple"), " in ",
                counted(report.batches, "batch", "batches"), " and ",
                counted(report.searches.size(), "search", "searches"), ", seed ", report.seed,
                ", against the ",
                report.leakage == LeakageFunction::paper ? "paper's" : "corrected",
                " leakage function, with ", version_and_commit(), ".");
}

std::vector<std::vector<Claim>> claims_side_by_side(std::span<const Report> reports) {
  std::vector<std::vector<Claim>> rows;
  for (const Report& report : reports) {
    const std::vector<Claim> claims = claims_of(report);
    rows.resize(claims.size());
    for (std::size_t i = 0; i < claims.size(); ++i) rows[i].push_back(claims[i]);
  }
  return rows;
}

std::set<Verdict> verdicts_in(std::span<const Report> reports) {
  std::set<Verdict> verdicts;
  for (const Report& report : reports) {
    for (const Claim& claim : claims_of(report)) verdicts.insert(claim.verdict);
  }
  return verdicts;
}

std::string render_text(std::span<const Report> reports, bool with_rows) {
  std::string text = concat(verdict_table(reports), "\n", summary_of(reports), "\n");
  for (const Report& report : reports) text += evidence_table(report);
  if (with_rows) text += "\n" + searches_of(reports);
  const Report& report = reports.front();
  if (report.is_compared) return text;
  return concat(text, list_of(report.findings(), "Findings"),
                list_of(report.declared_to_show(), "Leaks that only the corrected function allows"),
                "\n", conclusion_of(report));
}

}  // namespace espcks::audit
