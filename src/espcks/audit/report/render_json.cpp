#include <nlohmann/json.hpp>

#include "espcks/audit/profiles.hpp"
#include "espcks/audit/report/claims.hpp"
#include "espcks/audit/report/render.hpp"
#include "espcks/base/text.hpp"
#include "espcks/documents/encoding.hpp"

namespace espcks::audit {
namespace {

using Json = nlohmann::json;

Json texts(const auto& list) {
  Json array = Json::array();
  for (const std::string& text : list) array.push_back(documents::as_json_text(text));
  return array;
}

Json to_json(const Findings& findings) {
  Json array = Json::array();
  for (const Finding& finding : findings) {
    array.push_back({{"kind", name_of(finding.kind)},
                     {"phase", finding.phase == Phase::update ? "update" : "search"},
                     {"count", finding.count},
                     {"evidence", printable(finding.evidence)},
                     {"spec", citation_of(finding.kind)}});
  }
  return array;
}

Json to_json(const Report& report) {
  const bool is_corrected = report.leakage == LeakageFunction::corrected;
  Json json{{"profile", name_of(report.profile)},
            {"leakage", name_of(report.leakage)},
            {"seed", report.seed},
            {"batches", report.batches},
            {"triples", report.triples},
            {"simulated", report.was_simulated},
            {"facts_confirmed", report.facts_confirmed},
            {"facts_unconfirmed", report.facts_unconfirmed},
            {"findings", to_json(report.findings())},
            {"declared", to_json(is_corrected ? report.declared : Findings{})},
            {"false_positives", Json::array()},
            {"searches", Json::array()}};
  for (const SearchReport& search : report.searches) {
    json["searches"].push_back(
        {{"query", texts(search.query)},
         {"answer", texts(search.answer)},
         {"expected", texts(search.expected)},
         {"rows", search.rows.size()},
         {"matches", std::ranges::count(search.rows, true, &RowReport::matches)}});
  }
  for (const auto& [search, row] : report.false_positives) {
    json["false_positives"].push_back({{"search", search + 1}, {"row", row + 1}});
  }
  for (const Claim& claim : claims_of(report)) {
    json["claims"].push_back(
        {{"claim", claim.name},
         {"verdict", claim.verdict == Verdict::fails ? "fails" : name_of(claim.verdict)},
         {"evidence", printable(claim.evidence)},
         {"spec", claim.citation}});
  }
  return json;
}

// ASCII only, so that no name can steer a terminal.
std::string dump(const Json& json) { return json.dump(2, ' ', /*ensure_ascii=*/true) + "\n"; }

}  // namespace

std::string render_json(const Report& report) { return dump(to_json(report)); }

std::string render_json(std::span<const Report> reports) {
  Json json;
  for (const Report& report : reports) json["profiles"].push_back(to_json(report));
  return dump(json);
}

}  // namespace espcks::audit
