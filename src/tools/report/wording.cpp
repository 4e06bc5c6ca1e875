#include "tools/report/wording.hpp"

#include "tools/report/version.hpp"

namespace espcks::audit {
namespace {

struct VerdictText {
  std::string_view name;
  std::string_view words;
  std::string_view meaning;
  Tone tone = Tone::quiet;
};

/// In the order of `Verdict`.
constexpr auto kVerdicts = std::to_array<VerdictText>({
    {"fails", "fails", "this run shows that the claim is false", Tone::fails},
    {"declared", "fails (declared leak)",
     "the claim is false, by a leak that our corrected leakage function declares", Tone::declared},
    {"no finding", "no finding", "it could have failed and did not; a test of one run, not a proof",
     Tone::plain},
    {"not exercised", "not exercised", "this history gave it no chance to fail"},
    {"not checked", "not checked", "this run could not tell; the evidence says why"},
    {"not claimed", "not judged",
     "the audit gives the baseline no verdict here; the evidence says why"},
});

const VerdictText& texts_of(Verdict verdict) {
  return kVerdicts.at(static_cast<std::size_t>(verdict));
}

Phrase marked(Verdict verdict) { return {std::string(words_for(verdict)), texts_of(verdict).tone}; }

std::string summary_of(std::span<const Report> reports) {
  const Report& report = reports.front();
  if (report.subject.is_conversation)
    return concat("Run: a saved conversation, with ", version_and_commit(), ".");
  const History& history = report.history();
  return concat("Run: ", counted(history.triples(), "triple"), " in ",
                counted(history.batches.size(), "batch", "batches"), " and ",
                counted(report.answers.size(), "search", "searches"), ", seed ", report.seed,
                ", against ", words_for(report.leakage), ", with ", version_and_commit(), ".");
}

/// One of the leaks that the corrected function allows, in words and by its code.
std::string leak_of(const Fact& fact) {
  if (is<fact::SharedTerms>(fact)) return "which keywords repeat (F4)";
  if (is<fact::AbsentTerms>(fact)) return "whether a keyword exists (F4)";
  if (is<fact::SameCrossTag>(fact)) return "which cross-tags repeat (F5)";
  if (is<fact::RowMatches>(fact)) return "the matches of deleted documents (F6)";
  if (is<fact::BatchSize>(fact)) return "a batch's size (F7)";
  if (is<fact::VocabularySize>(fact)) return "the vocabulary's size (F7)";
  return is<fact::QuerySize>(fact) ? "a query's size (F7)" : describe(fact);
}

}  // namespace

Words remarks_on(const Report& report) {
  Words remarks;
  if (const Words& tests = report.too_small; !tests.empty()) {
    remarks.push_back(concat("This history has too few values to test ",
                             listed(tests, std::identity(), tests.size()), "."));
  }
  if (!report.varying_frames.empty()) {
    remarks.push_back(
        concat("The frames that a client is free to send vary: ", report.varying_frames,
               ". That leaks if it depends on the plaintext."));
  }
  if (const std::vector<Fact>& facts = report.not_shown; !facts.empty()) {
    remarks.push_back(concat("These leaks had a chance to show, and no observer saw them: ",
                             listed(facts, leak_of, facts.size()), "."));
  }
  if (is_variant_of_another_shape(report)) {
    remarks.emplace_back(
        "Frames of another shape may leak more or less than ours. To find out, run `espcks refute "
        "--client-command`, with a --leakage-command that describes the variant.");
  }
  return remarks;
}

std::string_view name_of(Verdict verdict) { return texts_of(verdict).name; }

std::string_view words_for(Verdict verdict) { return texts_of(verdict).words; }

std::string words_for(const Report& report) {
  if (report.subject.is_variant) return "variant";
  if (report.history().keyword_bound) return "repaired, padded";
  return std::array{"as printed", "repaired", "ODXT"}.at(static_cast<std::size_t>(report.profile));
}

std::string words_for(LeakageFunction function) {
  return function == LeakageFunction::paper ? "the paper's leakage function"
                                            : "the corrected leakage function";
}

std::string cases_of(const Finding& finding) {
  const auto& extent = finding.extent;
  return concat(
      counted(finding.count, "case"),
      extent ? concat(", in ", extent->affected, " of ", extent->of, " ", extent->unit) : "");
}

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
  const bool is_partial =
      std::ranges::count(claims_of(report), Verdict::not_checked, &Claim::verdict) > 0;
  return concat("No finding", is_partial ? " in what could be checked" : "",
                ". This is a test of one run, not a proof.");
}

std::string comparison_sentence(const Report& report) {
  if (report.profile == scheme::Profile::odxt) {
    return "The column ODXT is our rendering of the paper's baseline. Its server can read the "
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
  const char* subject = is_repaired ? "With our repairs, the scheme" : "As printed, the scheme";
  if (report.history().keyword_bound) subject = "With its counters padded too, it";
  return concat(subject, how_many, extent);
}

void write_verdicts(Page& page, std::span<const Report> reports) {
  Grid grid{{"claim"}};
  std::vector<Claim> claims;
  std::set<Verdict> verdicts;
  for (const Report& report : reports) {
    claims = claims_of(report);
    grid.resize(1 + claims.size());
    grid[0].emplace_back(words_for(report));
    for (std::size_t i = 0; i < claims.size(); ++i) {
      if (grid[1 + i].empty()) grid[1 + i].emplace_back(std::string(claims[i].name));
      grid[1 + i].push_back(marked(claims[i].verdict));
      verdicts.insert(claims[i].verdict);
    }
  }
  grid[0].emplace_back("in plain words");
  for (std::size_t i = 0; i < claims.size(); ++i)
    grid[1 + i].emplace_back(std::string(claims[i].meaning));
  page.table(grid);
  for (const Verdict verdict : verdicts)
    page.paragraph({concat(words_for(verdict), ": ", texts_of(verdict).meaning, "."), Tone::quiet});
  page.paragraph(summary_of(reports));
}

void write_evidence(Page& page, std::span<const Report> reports) {
  page.heading(1, "Evidence for each verdict");
  for (const Report& report : reports) {
    Grid grid{{"claim", words_for(report), "evidence"}};
    for (const Claim& claim : claims_of(report)) {
      grid.push_back({std::string(claim.name),
                      marked(claim.verdict),
                      {claim.evidence, Tone::plain, claim.citation}});
    }
    page.table(grid);
  }
}

}  // namespace espcks::audit
