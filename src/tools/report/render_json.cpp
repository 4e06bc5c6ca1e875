#include "leakage/evidence.hpp"
#include "leakage/parties/profiles.hpp"
#include "tools/report/json_writer.hpp"
#include "tools/report/render.hpp"
#include "tools/report/version.hpp"
#include "tools/report/wording.hpp"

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

/// The paper's value, under the keys that the view has too.
Json rows_of_paper(const PaperLeakage::Search& search) {
  Json rows = Json::array();
  for (std::size_t j = 0; j < search.upd.size(); ++j) {
    const bool is_result = search.is_result[j];
    rows.push_back({{"batch", search.upd[j]}, {"match", is_result}});
  }
  return {{"after_batch", search.after_batch}, {"rows", std::move(rows)}};
}

Json of_claim(const Claim& claim) {
  return {{"claim", claim.name},
          {"meaning", claim.meaning},
          {"verdict", name_of(claim.verdict)},
          {"counts", claim.fails_audit},
          {"evidence", printable(claim.evidence)},
          {"spec", claim.citation}};
}

/// Writes one report. The keys of each object are in alphabetical order.
class ReportWriter {
 public:
  ReportWriter(JsonWriter& out, const Report& report) : out_(out), report_(report) {
    report.comparison.for_each_step([&](const Beyond& beyond) {
      for (const Fact& fact : beyond.both_functions) {
        if (const auto* count = std::get_if<fact::XTermsHeld>(&fact))
          x_terms_held_[count->row] = count->held;
        if (const auto* link = std::get_if<fact::LaterAdded>(&fact))
          linked_batches_.emplace(link->row, link->batch);
      }
    });
  }

  void write_fields() {
    const auto of_false_positive = [](const RowIndex& place) {
      return Json{{"search", place.search + 1}, {"row", place.row + 1}};
    };
    const std::string why_stopped = printable(report_.why_stopped());
    out_.key("batches").value(report_.history().batches.size());
    out_.key("claims").value(list_of(claims_of(report_), of_claim));
    out_.key("commit").value(program_commit());
    out_.key("declared").value(list_of(report_.declared_to_show(), of_finding));
    out_.key("facts_confirmed").value(report_.comparison.true_facts);
    out_.key("facts_unconfirmed").value(report_.facts_unconfirmed);
    out_.key("false_positives").value(list_of(report_.false_positives, of_false_positive));
    out_.key("findings").value(list_of(report_.findings(), of_finding));
    out_.key("leakage").value(name_of(report_.leakage));
    out_.key("pad_counters").value(or_null(report_.history().keyword_bound));
    out_.key("profile").value(name_of(report_.profile));
    out_.key("remarks").value(remarks_on(report_));
    out_.key("searches").list([&] {
      for (std::size_t s = 0; s < report_.answers.size(); ++s)
        out_.object([&] { write_search(s); });
    });
    out_.key("seed").value(report_.seed);
    out_.key("simulated").value(report_.was_simulated);
    out_.key("stopped").value(why_stopped.empty() ? Json() : Json(why_stopped));
    out_.key("triples").value(report_.history().triples());
    out_.key("updates").list([&] {
      for (const auto& update : report_.comparison.updates)
        out_.object([&] { write_update(update); });
    });
    out_.key("version").value(program_version());
  }

 private:
  [[nodiscard]] bool is_papers() const { return report_.leakage == LeakageFunction::paper; }

  void write_update(const ComparedUpdate& update) {
    const auto of_sizes = [](const CorrectedLeakage::Update& sizes) {
      return Json{{"triples", sizes.triples}, {"vocabulary", sizes.counters}};
    };
    out_.key("allowed").value(is_papers() ? Json::object() : of_sizes(update.allowed.corrected));
    write_beyond(update.beyond);
    out_.key("seen").value(update.seen ? of_sizes(*update.seen) : Json());
  }

  void write_search(std::size_t s) {
    const ComparedSearch& search = report_.comparison.searches[s];
    const PlainSearch& plain = report_.history().searches[s];
    const auto& seen = search.seen;
    out_.key("allowed").value(allowed_in(search));
    out_.key("answer").value(texts(report_.answer_to(s)));
    write_beyond(search.beyond);
    out_.key("expected").value(texts(plain.expected));
    out_.key("matches").value(
        seen ? std::ranges::count(seen->rows, true, &CorrectedLeakage::Row::matches) : 0);
    out_.key("query").value(texts(plain.words));
    out_.key("rows").value(search.allowed.paper.upd.size());
    out_.key("seen").value(seen ? seen_in(s, *seen) : Json());
  }

  void write_beyond(const Beyond& beyond) {
    out_.key("beyond").list([&] {
      for (const Fact& fact : beyond.of(report_.leakage)) {
        // An update has no rows of its own, even if it shows something about a search's.
        const auto row = phase_of(fact) == Phase::search ? row_of(fact) : std::nullopt;
        out_.value({{"kind", name_of(kind_of(fact))},
                    {"row", row ? Json(row->row + 1) : Json()},
                    {"evidence", printable(evidence_of(fact, report_.index()))}});
      }
    });
  }

  [[nodiscard]] Json allowed_in(const ComparedSearch& search) const {
    const PaperLeakage::Search& paper = search.allowed.paper;
    Json allowed = is_papers() ? rows_of_paper(paper) : of_leakage(search.allowed.corrected);
    std::map<std::string, const std::multiset<std::size_t>*> by_name;
    for (const auto& [id, times] : paper.time_db) by_name[report_.history().name_of(id)] = &times;
    allowed["TimeDB"] = list_of(by_name, [](const auto& result) {
      return Json{{"id", as_json_text(result.first)}, {"times", *result.second}};
    });
    allowed["Upd"] = paper.upd;
    allowed["s_term"] = or_null(paper.s_term);
    return allowed;
  }

  [[nodiscard]] Json seen_in(std::size_t s, const CorrectedLeakage::Search& search) const {
    Json seen = of_leakage(search);
    for (std::size_t j = 0; j < search.rows.size(); ++j) {
      const auto held = x_terms_held_.find({s, j});
      seen["rows"][j]["x_terms_held"] = held == x_terms_held_.end() ? Json() : Json(held->second);
      Json& batches = seen["rows"][j]["linked_batches"] = Json::array();
      const auto [first, end] = linked_batches_.equal_range({s, j});
      for (auto link = first; link != end; ++link) batches.push_back(link->second);
    }
    return seen;
  }

  JsonWriter& out_;
  const Report& report_;
  std::map<RowIndex, std::size_t> x_terms_held_;
  std::multimap<RowIndex, std::size_t> linked_batches_;
};

}  // namespace

void print_json(std::span<const Report> reports, const Print& print) {
  JsonWriter out(print);
  const auto write_each = [&] {
    for (const Report& report : reports)
      out.object([&] { ReportWriter(out, report).write_fields(); });
  };
  if (reports.front().is_compared) {
    out.object([&] { out.key("profiles").list(write_each); });
  } else {
    write_each();
  }
}

}  // namespace espcks::audit
