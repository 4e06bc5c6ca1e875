// What `attack` prints.
#include <nlohmann/json.hpp>

#include <cmath>

#include "leakage/parties/profiles.hpp"
#include "tools/attack/attack.hpp"
#include "tools/attack/injection.hpp"
#include "tools/common/table.hpp"
#include "tools/report/version.hpp"

namespace espcks::audit {
namespace {

/// 20 is written as 20, and not as 20.0.
nlohmann::json as_number(double percent) {
  if (percent == std::floor(percent)) return std::lround(percent);
  return percent;
}

struct Measure {
  const char* key;    // in JSON and CSV
  const char* title;  // for people
  Score Scores::* score;
};

constexpr auto kMeasures =
    std::to_array<Measure>({{"s_terms", "s-terms", &Scores::s_terms},
                            {"x_terms", "x-terms", &Scores::x_terms},
                            {"queries", "whole queries", &Scores::queries},
                            {"two_word_queries", "of two words", &Scores::two_word_queries},
                            {"longer_queries", "of more words", &Scores::longer_queries}});

constexpr std::string_view kCsvStart = "seed,run,known,known_documents,level,without,bytes,";

/// In JSON and CSV a level has its profile's name, and "paper" could be taken for the function.
std::string words_for_level(std::string_view name) {
  return name == "paper" ? "as printed" : std::string(name);
}

/// Of one measure over the runs, as shares from 0 to 1.
struct Spread {
  double mean = 0;
  double least = 1;
  double most = 0;
};

Spread spread_of(const AttackReport::Level& level, Score Scores::* score) {
  Spread spread;
  for (const Scores& run : level.runs) {
    const double share = (run.*score).share();
    spread = {spread.mean + share, std::min(spread.least, share), std::max(spread.most, share)};
  }
  spread.mean /= static_cast<double>(level.runs.size());
  return spread;
}

std::size_t most_capped(const AttackReport::Level& level) {
  return std::ranges::max(level.runs, {}, &Scores::capped).capped;
}

bool was_cut_short(const AttackReport::Level& level) {
  return std::ranges::any_of(level.runs, &Scores::was_cut_short);
}

std::string in_words(const AttackReport::Level& level, Score Scores::* score) {
  const auto percent = [](double share) { return std::lround(100 * share); };
  const Score& first = level.runs.front().*score;
  const auto [mean, least, most] = spread_of(level, score);
  if (first.of == 0) return "none asked";
  if (level.runs.size() == 1)
    return concat(percent(mean), "% (", first.named, " of ", first.of, ")");
  return concat(percent(mean), "% (", percent(least), "-", percent(most), ")");
}

Chart chart_of(const AttackReport& report, const char* title, Score Scores::* score) {
  Chart chart{title, "documents known"};
  for (const char* name : std::span(kLevels).first(report.level_count)) {
    Chart::Curve& curve = chart.curves.emplace_back(Chart::Curve{words_for_level(name)});
    for (const AttackReport::Level& level : report.levels) {
      const auto [mean, least, most] = spread_of(level, score);
      if (level.name == name)
        curve.points.push_back(
            {level.known, 100 * mean, 100 * least, 100 * most, was_cut_short(level)});
    }
  }
  return chart;
}

Grid table_of(const AttackReport& report, bool shows_limits) {
  Grid grid{{"known (documents)", "level"}};
  for (const Measure& measure : kMeasures) grid.back().emplace_back(measure.title);
  if (shows_limits) grid.back().emplace_back("capped");
  for (const AttackReport::Level& level : report.levels) {
    grid.push_back({concat(as_number(level.known).dump(), "% (", level.known_documents, ")"),
                    words_for_level(level.name)});
    for (const Measure& measure : kMeasures)
      grid.back().emplace_back(in_words(level, measure.score));
    if (shows_limits)
      grid.back().emplace_back(
          concat(most_capped(level), was_cut_short(level) ? ", cut short" : ""));
  }
  return grid;
}

void write_remarks(Page& page, const AttackReport& report) {
  const std::size_t runs = report.levels.front().runs.size();
  if (runs > 1)
    page.paragraph(concat("Each figure is the mean over ", runs,
                          " draws of the known documents, with their range."));
  if (std::ranges::any_of(report.levels, most_capped)) {
    page.paragraph(
        "capped: searches that had too many possible queries to try them all, so more might be "
        "named.");
  }
  if (std::ranges::any_of(report.levels, was_cut_short)) {
    page.paragraph(
        "cut short: the time was up, and this is what had been named by then. A plot has a cross "
        "there. --time gives it "
        "longer.");
  }
  if (report.left_out > 0) {
    page.paragraph(concat(counted(report.left_out, "search", "searches"),
                          " met a Bloom false positive, and nothing is named there at any level."));
  }
  if (report.level_count == kLevels.size()) {
    const auto& channels = report.channels_of_variant;
    page.paragraph(concat(
        "variant is the view of your client. Beside its rows and answers, the attacker used ",
        channels.empty() ? "nothing" : listed(channels, [](auto kind) { return name_of(kind); }),
        ". It does not use a channel that your client has closed in part, or a leak that is new."));
  }
  std::string costs;
  for (const AttackReport::Level& level : std::span(report.levels).first(report.level_count)) {
    if (level.bytes)
      costs +=
          concat(costs.empty() ? "" : ", ", *level.bytes, " (", words_for_level(level.name), ")");
  }
  page.paragraph(concat("Bytes that crossed the wire: ", costs, "."));
}

nlohmann::json json_of_run(const Scores& run) {
  nlohmann::json json{
      {"capped", run.capped}, {"cut_short", run.was_cut_short}, {"named", run.named}};
  for (const Measure& measure : kMeasures) json[measure.key] = (run.*measure.score).share();
  return json;
}

nlohmann::json json_of_level(const AttackReport::Level& level) {
  nlohmann::json json{{"level", level.name},
                      {"known", as_number(level.known)},
                      {"known_documents", level.known_documents},
                      {"bytes", level.bytes ? nlohmann::json(*level.bytes) : nlohmann::json()},
                      {"capped", most_capped(level)},
                      {"cut_short", was_cut_short(level)},
                      {"named", level.runs.front().named}};
  for (const Measure& measure : kMeasures) {
    const auto [mean, least, most] = spread_of(level, measure.score);
    json[measure.key] = mean;
    json["range"][measure.key] = {least, most};
  }
  for (const Scores& run : level.runs) json["runs"].push_back(json_of_run(run));
  return json;
}

}  // namespace

std::string render_page(Page& page, const AttackReport& report) {
  page.paragraph(concat(
      "Query words that a server names, and is never wrong about: ",
      counted(report.documents, "document"), ", ", counted(report.vocabulary, "keyword"), ", ",
      counted(report.triples, "triple"), " and ", counted(report.searches, "search", "searches"),
      ", seed ", report.seed, ", with ", version_and_commit(), "."));
  if (report.keyword_bound)
    page.paragraph(concat("repaired pads its counters for up to ",
                          counted(*report.keyword_bound, "keyword"), " (R4)."));
  for (const FindingKind channel : report.without)
    page.paragraph(concat("Hidden from the attacker: ", name_of(channel), "."));
  page.chart(chart_of(report, "Two-word queries named", &Scores::two_word_queries));
  page.chart(chart_of(report, "Whole queries named", &Scores::queries));
  page.chart(chart_of(report, "s-terms named", &Scores::s_terms));
  page.chart(chart_of(report, "x-terms named", &Scores::x_terms));
  const auto met_a_limit = [](const auto& level) {
    return most_capped(level) > 0 || was_cut_short(level);
  };
  page.table(table_of(report, std::ranges::any_of(report.levels, met_a_limit)));
  write_remarks(page, report);
  page.paragraph(
      "claimed is what the paper's L_Search gives, with one timestamp for each batch. The others "
      "are real views of the scheme, with the ids that a vault fetches. "
      "Each figure is a lower bound, for a server that knows the "
      "vocabulary, the number of documents, and that share of them in all their versions, with "
      "their stored ids and batches. --json lists the words.");
  return page.finish();
}

std::string render_json(const AttackReport& report) {
  nlohmann::json json{{"seed", report.seed},
                      {"version", program_version()},
                      {"commit", program_commit()},
                      {"documents", report.documents},
                      {"vocabulary", report.vocabulary},
                      {"triples", report.triples},
                      {"searches", report.searches},
                      {"left_out", report.left_out},
                      {"pad_counters", nullptr},
                      {"without", nlohmann::json::array()}};
  if (report.keyword_bound) json["pad_counters"] = *report.keyword_bound;
  for (const FindingKind channel : report.without) json["without"].push_back(name_of(channel));
  if (report.level_count == kLevels.size()) json["channels_of_variant"] = nlohmann::json::array();
  for (const FindingKind channel : report.channels_of_variant)
    json["channels_of_variant"].push_back(name_of(channel));
  for (const AttackReport::Level& level : report.levels)
    json["levels"].push_back(json_of_level(level));
  return json.dump(2, ' ', /*ensure_ascii=*/true) + "\n";
}

// No field is a user's text, so none needs quotes.
std::string render_csv(const AttackReport& report) {
  std::string text(kCsvStart);
  for (const Measure& measure : kMeasures)
    text += concat(measure.key, ",", measure.key, "_named,", measure.key, "_of,");
  text += "capped,cut_short,version,commit\n";
  std::string without;
  for (const FindingKind channel : report.without)
    without += concat(without.empty() ? "" : "+", name_of(channel));
  for (std::size_t run = 0; run < report.levels.front().runs.size(); ++run) {
    for (const AttackReport::Level& level : report.levels) {
      text += concat(report.seed, ",", run + 1, ",", as_number(level.known).dump(), ",",
                     level.known_documents, ",", level.name, ",", without, ",",
                     level.bytes ? concat(*level.bytes) : "", ",");
      const Scores& scores = level.runs[run];
      for (const Measure& measure : kMeasures) {
        const Score& score = scores.*measure.score;
        text += concat(nlohmann::json(score.share()).dump(), ",", score.named, ",", score.of, ",");
      }
      text += concat(scores.capped, ",", scores.was_cut_short ? "true" : "false", ",",
                     program_version(), ",", program_commit(), "\n");
    }
  }
  return text;
}

bool is_attack_csv(std::string_view start) { return start.starts_with(kCsvStart); }

std::string render_text(const InjectionReport& report) {
  Table table{{"injected", "profile", concat("s-terms of ", kInjectionQueries),
               concat("x-terms of ", 2 * kInjectionQueries)}};
  for (const auto& [injected, profile, identified] : report.results) {
    table.push_back({concat(injected), std::string(name_of(profile)), concat(identified.s_terms),
                     concat(identified.x_terms)});
  }
  return concat("Terms that the server identifies in three-word queries over ",
                kInjectionVocabulary, " words, seed ", report.seed, ", with ", version_and_commit(),
                ":\n\n", render_table(table));
}

std::string render_json(const InjectionReport& report) {
  nlohmann::json json{{"seed", report.seed},
                      {"version", program_version()},
                      {"commit", program_commit()},
                      {"queries", kInjectionQueries}};
  for (const auto& [injected, profile, identified] : report.results) {
    json["results"].push_back({{"injected", injected},
                               {"profile", name_of(profile)},
                               {"s_terms", identified.s_terms},
                               {"x_terms", identified.x_terms}});
  }
  return json.dump(2) + "\n";
}

}  // namespace espcks::audit
