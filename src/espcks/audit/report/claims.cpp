#include "espcks/audit/report/claims.hpp"

#include "espcks/base/text.hpp"

namespace espcks::audit {
namespace {

struct Rule {
  std::string_view name;
  std::string_view citation;
  std::string_view if_clean;
  bool (*is_against)(const Finding&);
};

constexpr std::array kRules{
    Rule{"right answers", "A3.57-60", "every answer follows from the plaintext",
         [](const Finding& f) { return f.kind == Kind::wrong_answer; }},
    Rule{"pair privacy", "A3.47", "no failing row's x-terms could be counted",
         [](const Finding& f) { return f.kind == Kind::pair_result; }},
    Rule{"forward privacy", "A2.25", "no update could be tied to an earlier search",
         [](const Finding& f) { return f.kind == Kind::forward_link; }},
    Rule{"backward privacy", "A3.48", "no row outside TimeDB(q) matched",
         [](const Finding& f) { return f.kind == Kind::dead_match; }},
    Rule{"L_Update", "A2.26", "nothing was extracted from updates",
         [](const Finding& f) { return f.phase == Phase::update; }},
    Rule{"L_Search", "A3.20", "nothing beyond Upd(q) and TimeDB(q) was extracted",
         [](const Finding& f) { return f.phase == Phase::search && f.kind != Kind::wrong_answer; }},
};

}  // namespace

std::string_view name_of(Verdict verdict) {
  return std::array{"no finding", "declared", "FAILS", "not checked"}.at(
      static_cast<std::size_t>(verdict));
}

std::vector<Claim> claims_of(const Report& report, bool shows_declared) {
  const bool admits = shows_declared || report.leakage == LeakageFunction::corrected;
  std::vector<Claim> claims;
  for (const Rule& rule : kRules) {
    const auto from = [&](const Finding& finding, Verdict verdict) {
      return Claim{rule.name, verdict, finding.evidence, citation_of(finding.kind)};
    };
    const auto failure = std::ranges::find_if(report.failures, rule.is_against);
    const auto declared = std::ranges::find_if(report.declared, rule.is_against);
    if (failure != report.failures.end()) {
      claims.push_back(from(*failure, Verdict::fails));
    } else if (declared != report.declared.end()) {
      claims.push_back(from(*declared, admits ? Verdict::declared : Verdict::fails));
    } else if (!report.is_aligned) {
      claims.push_back({rule.name, Verdict::not_checked, "the trace is not of this workload", ""});
    } else {
      claims.push_back({rule.name, Verdict::no_finding, std::string(rule.if_clean), rule.citation});
    }
  }
  return claims;
}

}  // namespace espcks::audit
