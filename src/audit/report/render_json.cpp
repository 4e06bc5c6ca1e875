#include <nlohmann/json.hpp>

#include "audit/profiles.hpp"
#include "audit/report/render.hpp"
#include "audit/version.hpp"
#include "support/text.hpp"

namespace espcks::audit {
namespace {

using Json = nlohmann::json;

Json list_of(const auto& items, const auto& convert) {
  Json list = Json::array();
  for (const auto& item : items) list.push_back(convert(item));
  return list;
}

Json texts(const auto& list) { return list_of(list, as_json_text); }

Json or_null(const std::optional<std::size_t>& number) { return number ? Json(*number) : Json(); }

Json of_finding(const Finding& finding) {
  Json json{{"kind", name_of(finding.kind)},
            {"phase", finding.phase == Phase::update ? "update" : "search"},
            {"count", finding.count},
            {"evidence", printable(finding.evidence)},
            {"spec", citation_of(finding)},
            {"affected", nullptr},
            {"of", nullptr},
            {"unit", nullptr}};
  if (const auto& extent = finding.extent) {
    json.update({{"affected", extent->affected}, {"of", extent->of}, {"unit", extent->unit}});
  }
  if (const auto& departure = finding.departure) {
    json.update({{"step", departure->step},
                 {"message", departure->message},
                 {"item", departure->item == 0 ? Json() : Json(departure->item)},
                 {"field", departure->field},
                 {"expected", to_hex(departure->expected)},
                 {"received", to_hex(departure->received)}});
  }
  return json;
}

Json of_round(std::uint32_t after_batch, const std::vector<CorrectedLeakage::Term>& terms) {
  const auto of_term = [](const CorrectedLeakage::Term& term) {
    return Json{{"label", term.label}, {"present", term.is_present}};
  };
  return {{"after_batch", after_batch}, {"terms", list_of(terms, of_term)}};
}

Json of_leakage(const CorrectedLeakage::Search& search) {
  Json json = of_round(search.after_batch, search.terms);
  json["overtaken"] = list_of(search.overtaken, [](const CorrectedLeakage::Round& round) {
    return of_round(round.after_batch, round.terms);
  });
  json["rows"] = list_of(search.rows, [](const CorrectedLeakage::Row& row) {
    return Json{{"batch", row.batch},
                {"entry", row.entry},
                {"match", row.matches},
                {"cross_tags", row.cross_tags}};
  });
  return json;
}

Json of_search(const SearchReport& search) {
  Json allowed = search.allowed ? of_leakage(*search.allowed) : Json::object();
  allowed["TimeDB"] = list_of(search.time_db, [](const auto& result) {
    return Json{{"id", as_json_text(result.first)}, {"times", result.second}};
  });
  allowed["Upd"] = search.upd;
  allowed["s_term"] = or_null(search.s_term_label);
  Json seen = search.seen ? of_leakage(*search.seen) : Json();
  for (std::size_t j = 0; search.seen && j < search.rows.size(); ++j) {
    seen["rows"][j]["x_terms_held"] = or_null(search.rows[j].x_terms_held);
    seen["rows"][j]["linked_batches"] = search.rows[j].linked_batches;
  }
  Json json{{"query", texts(search.query)},
            {"answer", texts(search.answer)},
            {"expected", texts(search.expected)},
            {"rows", search.rows.size()},
            {"matches", std::ranges::count(search.rows, true, &RowReport::matches)}};
  json["allowed"] = std::move(allowed);
  json["seen"] = std::move(seen);
  return json;
}

Json of_report(const Report& report) {
  const auto of_claim = [](const Claim& claim) {
    return Json{{"claim", claim.name},
                {"meaning", claim.meaning},
                {"verdict", name_of(claim.verdict)},
                {"counts", claim.fails_audit},
                {"evidence", printable(claim.evidence)},
                {"spec", claim.citation}};
  };
  const auto of_false_positive = [](const RowIndex& place) {
    return Json{{"search", place.search + 1}, {"row", place.row + 1}};
  };
  Json json{
      {"version", program_version()},
      {"commit", program_commit()},
      {"profile", name_of(report.profile)},
      {"leakage", name_of(report.leakage)},
      {"seed", report.seed},
      {"batches", report.batches},
      {"triples", report.triples},
      {"simulated", report.was_simulated},
      {"stopped", report.why_stopped().empty() ? Json() : Json(printable(report.why_stopped()))},
      {"facts_confirmed", report.facts_confirmed},
      {"facts_unconfirmed", report.facts_unconfirmed},
      {"claims", list_of(claims_of(report), of_claim)},
      {"findings", list_of(report.findings(), of_finding)},
      {"declared", list_of(report.declared_to_show(), of_finding)},
      {"false_positives", list_of(report.false_positives, of_false_positive)}};
  json["searches"] = list_of(report.searches, of_search);
  return json;
}

}  // namespace

std::string render_json(std::span<const Report> reports) {
  Json json = list_of(reports, of_report);
  json =
      reports.front().is_compared ? Json{{"profiles", std::move(json)}} : Json(std::move(json[0]));
  // ASCII only, so that no name can steer a terminal.
  return json.dump(2, ' ', /*ensure_ascii=*/true) + "\n";
}

}  // namespace espcks::audit
