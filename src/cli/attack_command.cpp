#include <nlohmann/json.hpp>

#include <cmath>

#include "audit/experiments/injection.hpp"
#include "audit/experiments/known_data.hpp"
#include "audit/profiles.hpp"
#include "audit/report/page.hpp"
#include "cli/outputs.hpp"
#include "cli/study_files.hpp"
#include "cli/terminal.hpp"
#include "scheme/crypto/seeded_random.hpp"

namespace espcks::cli {
namespace {

using Json = nlohmann::json;
using audit::AttackReport;

Json as_number(double percent) {
  return percent == std::floor(percent) ? Json(std::lround(percent)) : Json(percent);
}

std::string in_words(const audit::Score& score) {
  return concat(std::lround(100 * score.share()), "% (", score.named, " of ", score.of, ")");
}

void write_charts(audit::Page& page, const AttackReport& report) {
  for (const auto& [title, member] : {std::pair("Whole queries named", &audit::Scores::queries),
                                      std::pair("s-terms named", &audit::Scores::s_terms),
                                      std::pair("x-terms named", &audit::Scores::x_terms)}) {
    audit::Chart chart{title, "documents known"};
    for (const char* name : audit::kLevels) {
      chart.curves.push_back({name});
      for (const AttackReport::Level& level : report.levels) {
        if (level.name == name)
          chart.curves.back().points.emplace_back(level.known,
                                                  100 * (level.scores.*member).share());
      }
    }
    page.chart(chart);
  }
}

std::string written_on(const std::unique_ptr<audit::Page>& page, const AttackReport& report) {
  page->paragraph(
      concat("Query words that a server names, and is never wrong about: ",
             counted(report.documents, "document"), ", ", counted(report.vocabulary, "keyword"),
             ", ", counted(report.triples, "triple"), " and ",
             counted(report.searches, "search", "searches"), ", seed ", report.seed, "."));
  write_charts(*page, report);
  audit::Grid grid{{"known (documents)", "level", "s-terms", "x-terms", "whole queries", "capped"}};
  bool is_capped = false;
  for (const auto& [name, known, documents, scores] : report.levels) {
    grid.push_back({concat(as_number(known).dump(), "% (", documents, ")"), std::string(name),
                    in_words(scores.s_terms), in_words(scores.x_terms), in_words(scores.queries),
                    concat(scores.capped)});
    is_capped = is_capped || scores.capped > 0;
  }
  for (auto& row : grid) row.resize(is_capped ? 6 : 5);
  page->table(grid);
  if (is_capped)
    page->paragraph(
        "capped: searches that had too many possible queries to try them all, so more might be "
        "named.");
  if (report.left_out > 0) {
    page->paragraph(
        concat(counted(report.left_out, "search", "searches"),
               " met a Bloom false positive, and nothing is named there at any level."));
  }
  page->paragraph(
      "claimed is the paper's L_Search. repaired and paper are real views of those profiles, with "
      "the ids that a vault fetches. Each figure is a lower bound, for a server that knows the "
      "vocabulary, the number of documents, and that share of them in all their versions, with "
      "their stored ids and batches. --json lists the words.");
  return page->finish();
}

std::string json_of(const AttackReport& report) {
  Json json{{"seed", report.seed},
            {"documents", report.documents},
            {"vocabulary", report.vocabulary},
            {"triples", report.triples},
            {"searches", report.searches},
            {"left_out", report.left_out}};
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

audit::Workload workload_to_attack(const Arguments& arguments, std::uint64_t seed,
                                   Skipped& skipped) {
  if (!arguments.workload.empty()) return load_workload(arguments.workload, arguments);
  if (arguments.items.empty())
    throw Error("attack needs documents, --workload or --injection; see `espcks attack --help`");
  std::vector<audit::Words> queries = load_queries(arguments);
  const std::vector<audit::Document> documents = load_documents(arguments, skipped);
  crypto::SeededRandom random(seed, "workload");
  if (queries.empty()) queries = audit::sample_queries(documents, arguments.samples, random);
  return audit::log_workload(documents, queries);
}

}  // namespace

int run_injection(const Arguments& arguments, const audit::Settings& settings) {
  constexpr std::size_t kQueries = 100;
  Json json{{"seed", settings.seed}, {"queries", kQueries}};
  audit::Table table{{"injected", "profile", "s-terms of 100", "x-terms of 200"}};
  for (const std::size_t injected : {7U, 16U, 24U, 32U, 64U}) {
    for (const scheme::Profile profile : audit::kProfiles) {
      const auto [s_terms, x_terms] = audit::run_injection(profile, injected, kQueries, settings);
      const std::string name(audit::name_of(profile));
      table.push_back({concat(injected), name, concat(s_terms), concat(x_terms)});
      json["results"].push_back(
          {{"injected", injected}, {"profile", name}, {"s_terms", s_terms}, {"x_terms", x_terms}});
    }
  }
  print(arguments.json ? json.dump(2) + "\n"
                       : concat("Terms that the server identifies in three-word queries over ",
                                audit::kInjectionVocabulary, " words, seed ", settings.seed,
                                ":\n\n", audit::render_table(table)));
  return kSuccess;
}

int run_attack(const Arguments& arguments) {
  const audit::Settings settings{.seed = arguments.seed_or_any(), .workers = arguments.workers()};
  if (arguments.injection) return run_injection(arguments, settings);
  require_free(arguments, {page_output(arguments, "attack")});
  Skipped skipped;
  const std::vector<double> shares =
      arguments.known.empty() ? std::vector<double>{1, 5, 10, 20, 50, 100} : arguments.known;
  const AttackReport report = audit::attack_with_known_data(
      workload_to_attack(arguments, settings.seed, skipped), shares, settings);
  print(arguments.json ? json_of(report) : written_on(audit::text_page(true), report));
  if (!arguments.html.empty())
    write_output(arguments.html,
                 written_on(audit::html_page("attack", "What the leakage costs"), report));
  return skipped.failed > 0 ? kFailure : kSuccess;
}

}  // namespace espcks::cli
