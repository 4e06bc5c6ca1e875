// What `attack` prints.
#include <nlohmann/json.hpp>

#include <cmath>

#include "audit/attack/attack.hpp"
#include "audit/attack/injection.hpp"
#include "audit/profiles.hpp"
#include "support/table.hpp"

namespace espcks::audit {
namespace {

/// 20 is written as 20, and not as 20.0.
nlohmann::json as_number(double percent) {
  if (percent == std::floor(percent)) return std::lround(percent);
  return percent;
}

std::string in_words(const Score& score) {
  return concat(std::lround(100 * score.share()), "% (", score.named, " of ", score.of, ")");
}

Chart chart_of(const AttackReport& report, const char* title, Score Scores::* score) {
  Chart chart{title, "documents known"};
  for (const char* name : kLevels) {
    Chart::Curve& curve = chart.curves.emplace_back(Chart::Curve{name});
    for (const AttackReport::Level& level : report.levels) {
      if (level.name == name)
        curve.points.emplace_back(level.known, 100 * (level.scores.*score).share());
    }
  }
  return chart;
}

Grid table_of(const AttackReport& report, bool shows_capped) {
  Grid grid{{"known (documents)", "level", "s-terms", "x-terms", "whole queries"}};
  if (shows_capped) grid.back().emplace_back("capped");
  for (const auto& [name, known, documents, scores] : report.levels) {
    grid.push_back({concat(as_number(known).dump(), "% (", documents, ")"), std::string(name),
                    in_words(scores.s_terms), in_words(scores.x_terms), in_words(scores.queries)});
    if (shows_capped) grid.back().emplace_back(concat(scores.capped));
  }
  return grid;
}

}  // namespace

std::string render_page(Page& page, const AttackReport& report) {
  page.paragraph(
      concat("Query words that a server names, and is never wrong about: ",
             counted(report.documents, "document"), ", ", counted(report.vocabulary, "keyword"),
             ", ", counted(report.triples, "triple"), " and ",
             counted(report.searches, "search", "searches"), ", seed ", report.seed, "."));
  for (const Channel channel : report.without)
    page.paragraph(concat("Hidden from the attacker: ", name_of(channel), "."));
  page.chart(chart_of(report, "Whole queries named", &Scores::queries));
  page.chart(chart_of(report, "s-terms named", &Scores::s_terms));
  page.chart(chart_of(report, "x-terms named", &Scores::x_terms));
  const bool is_any_capped =
      std::ranges::any_of(report.levels, [](const auto& level) { return level.scores.capped > 0; });
  page.table(table_of(report, is_any_capped));
  if (is_any_capped) {
    page.paragraph(
        "capped: searches that had too many possible queries to try them all, so more might be "
        "named.");
  }
  if (report.left_out > 0) {
    page.paragraph(concat(counted(report.left_out, "search", "searches"),
                          " met a Bloom false positive, and nothing is named there at any level."));
  }
  page.paragraph(
      "claimed is the paper's L_Search, with one timestamp for each batch. repaired and paper are "
      "real views of those profiles, with "
      "the ids that a vault fetches. Each figure is a lower bound, for a server that knows the "
      "vocabulary, the number of documents, and that share of them in all their versions, with "
      "their stored ids and batches. --json lists the words.");
  return page.finish();
}

std::string render_json(const AttackReport& report) {
  nlohmann::json json{{"seed", report.seed},
                      {"documents", report.documents},
                      {"vocabulary", report.vocabulary},
                      {"triples", report.triples},
                      {"searches", report.searches},
                      {"left_out", report.left_out},
                      {"without", nlohmann::json::array()}};
  for (const Channel channel : report.without) json["without"].push_back(name_of(channel));
  for (const auto& [name, known, documents, scores] : report.levels) {
    json["levels"].push_back({{"level", name},
                              {"known", as_number(known)},
                              {"known_documents", documents},
                              {"s_terms", scores.s_terms.share()},
                              {"x_terms", scores.x_terms.share()},
                              {"queries", scores.queries.share()},
                              {"capped", scores.capped},
                              {"named", scores.named}});
  }
  return json.dump(2, ' ', /*ensure_ascii=*/true) + "\n";
}

std::string render_text(const InjectionReport& report) {
  Table table{{"injected", "profile", concat("s-terms of ", kInjectionQueries),
               concat("x-terms of ", 2 * kInjectionQueries)}};
  for (const auto& [injected, profile, identified] : report.results) {
    table.push_back({concat(injected), std::string(name_of(profile)), concat(identified.s_terms),
                     concat(identified.x_terms)});
  }
  return concat("Terms that the server identifies in three-word queries over ",
                kInjectionVocabulary, " words, seed ", report.seed, ":\n\n", render_table(table));
}

std::string render_json(const InjectionReport& report) {
  nlohmann::json json{{"seed", report.seed}, {"queries", kInjectionQueries}};
  for (const auto& [injected, profile, identified] : report.results) {
    json["results"].push_back({{"injected", injected},
                               {"profile", name_of(profile)},
                               {"s_terms", identified.s_terms},
                               {"x_terms", identified.x_terms}});
  }
  return json.dump(2) + "\n";
}

}  // namespace espcks::audit
