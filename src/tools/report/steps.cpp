#include "tools/report/steps.hpp"

#include "leakage/evidence.hpp"
#include "tools/report/wording.hpp"

namespace espcks::audit {
namespace {

constexpr std::size_t kRowsDrawn = 40;
constexpr std::size_t kMostStepsListed = 1000;

bool is_papers(const Report& report) { return report.leakage == LeakageFunction::paper; }

std::string numbers(const auto& list, std::size_t most) {
  return listed(list, [](std::size_t number) { return concat(number); }, most);
}

/// The sentences of some facts, each once, and without the subject that the table has named
/// already.
Phrase cell_of(const std::vector<Fact>& facts, const std::string& subject) {
  constexpr std::size_t kMostSentences = 4;
  std::vector<std::string> sentences;
  for (const Fact& fact : facts) {
    std::string sentence = describe(fact);
    if (sentence.starts_with(subject + " ")) sentence.erase(0, subject.size() + 1);
    sentences.push_back(std::move(sentence));
  }
  std::string text;
  auto next = sentences.begin();
  for (std::size_t shown = 0; shown < kMostSentences && next != sentences.end(); ++shown) {
    const auto other = std::find_if(next, sentences.end(), [&](auto& s) { return s != *next; });
    text += concat(shown == 0 ? "" : "; ", *next,
                   other - next > 1 ? concat(" (", other - next, " times)") : "");
    next = other;
  }
  if (next != sentences.end()) text += concat("; and ", sentences.end() - next, " more");
  return {text, facts.empty() ? Tone::plain : Tone::beyond};
}

void write_updates(Page& page, const Report& report) {
  const auto sizes = [&](const CorrectedLeakage::Update& update) {
    return concat(counted(update.triples, "triple"), ", ",
                  counted(update.counters, report.history().keyword_bound ? "counter" : "keyword"));
  };
  const std::vector<ComparedUpdate>& updates = report.comparison.updates;
  Grid grid{{"Batch", "Allowed by L_Update", "Seen", "Beyond L_Update"}};
  for (std::size_t batch = 1; batch <= std::min(updates.size(), kMostStepsListed); ++batch) {
    const auto& [allowed, seen, beyond] = updates[batch - 1];
    grid.push_back({concat(batch), is_papers(report) ? "nothing" : sizes(allowed.corrected),
                    seen ? sizes(*seen) : "?",
                    cell_of(beyond.of(report.leakage), concat("batch ", batch))});
  }
  page.table(grid);
  if (updates.size() > kMostStepsListed) page.paragraph({"--json has the rest.", Tone::quiet});
}

void write_papers_value(Page& page, const Report& report, std::size_t s, std::size_t most_rows) {
  const PaperLeakage::Search& allowed = report.comparison.searches[s].allowed.paper;
  const auto of_result = [&](const auto& result) {
    return concat("(", in_quotes(report.history().name_of(result.first)), "; ",
                  numbers(result.second, 8), ")");
  };
  const std::size_t most_results = std::max<std::size_t>(most_rows / 4, 1);
  page.paragraph(concat("TimeDB(q) = {", listed(allowed.time_db, of_result, most_results), "}"));
  page.paragraph(concat("Upd(q) = (", numbers(allowed.upd, most_rows), "), for the s-term ",
                        in_quotes(report.index().plan(s).s_term)));
}

void write_corrected_value(Page& page, const Report& report, std::size_t s) {
  const CorrectedLeakage::Search& allowed = report.comparison.searches[s].allowed.corrected;
  const auto of_term = [](const CorrectedLeakage::Term& term) {
    return concat("k", term.label, term.is_present ? "" : " (never added)");
  };
  page.paragraph(concat("Keywords: ", listed(allowed.terms, of_term), ". The s-term ",
                        in_quotes(report.index().plan(s).s_term), " has ",
                        counted(allowed.rows.size(), "row"), "."));
}

void write_wrong_answer(Page& page, const Names& answer, const Names& expected) {
  const auto only_in = [](const Names& names, const Names& others) {
    std::vector<std::string> rest;
    std::ranges::set_difference(names, others, std::back_inserter(rest));
    return rest.empty() ? "nothing" : listed(rest, in_quotes);
  };
  page.paragraph({concat("Wrongly returned: ", only_in(answer, expected),
                         ". Missed: ", only_in(expected, answer), "."),
                  Tone::fails});
}

/// The paper's function has no labels, so beside it a row shows only its match bit.
Phrase cell_of(const CorrectedLeakage::Row& row, bool with_labels) {
  const auto of_tag = [](Label label) { return concat("t", label); };
  std::string text = row.matches ? "match" : "no match";
  if (with_labels) {
    text += concat(", e", row.entry, row.cross_tags.empty() ? "" : ", ",
                   listed(row.cross_tags, of_tag, 3));
  }
  return {text, row.matches ? Tone::match : Tone::plain};
}

Grid rows_of(const Report& report, std::size_t s, const CorrectedLeakage::Search& seen,
             std::size_t rows) {
  const ComparedSearch& search = report.comparison.searches[s];
  std::vector<std::vector<Fact>> beyond(seen.rows.size());
  for (const Fact& fact : search.beyond.of(report.leakage)) {
    if (const auto row = row_of(fact)) beyond[row->row].push_back(fact);
  }
  Grid grid{{"Row", "Batch", "In the clear", "Allowed", "Seen",
             is_papers(report) ? "Beyond the paper's L_Search" : "Beyond the corrected L_Search"}};
  for (std::size_t j = 0; j < rows; ++j) {
    const PlainRow& plain = report.index().plan(s).rows[j];
    const Phrase by_paper =
        search.allowed.paper.is_result[j] ? Phrase("match", Tone::match) : "not a result";
    grid.push_back({concat(j + 1),
                    concat(plain.batch),
                    {concat(plain.op == scheme::Op::del ? "del " : "add ",
                            in_quotes(report.history().name_of(plain.id))),
                     Tone::quiet},
                    is_papers(report) ? by_paper : cell_of(search.allowed.corrected.rows[j], true),
                    cell_of(seen.rows[j], !is_papers(report)),
                    cell_of(beyond[j], describe(RowIndex{s, j}))});
  }
  return grid;
}

/// How much is wrong with a search. A greater value is worse, and a wrong answer counts most.
struct Faults {
  bool is_wrong = false;
  std::size_t facts = 0;

  auto operator<=>(const Faults&) const = default;

  [[nodiscard]] Phrase in_words() const {
    std::vector<std::string> parts;
    if (is_wrong) parts.emplace_back("wrong answer");
    if (facts > 0) parts.push_back(counted(facts, "fact") + " beyond the function");
    return {listed(parts, std::identity()), parts.empty() ? Tone::plain : Tone::fails};
  }
};

void write_whole_search(Page& page, const Report& report, std::size_t s, const Phrase& faults,
                        bool is_open) {
  page.fold(
      {concat("Search ", s + 1, ", for ", listed(report.history().searches[s].words, in_quotes),
              ": ", counted(report.index().plan(s).rows.size(), "row"), ", ",
              counted(report.answers[s].size(), "result"), faults.text.empty() ? "" : ", ",
              faults.text),
       faults.tone},
      is_open);
  write_search(page, report, s, kRowsDrawn);
  for (const Fact& fact : report.comparison.searches[s].beyond.of(report.leakage)) {
    if (!row_of(fact)) page.paragraph("Beyond the function: " + evidence_of(fact, report.index()));
  }
  page.end_fold();
}

void write_searches(Page& page, const Report& report, std::size_t drawn, bool are_open) {
  const std::size_t searches = report.answers.size();
  std::vector<Faults> faults;
  std::vector<std::size_t> worst_first;
  for (std::size_t s = 0; s < searches; ++s) {
    faults.push_back(
        {report.is_wrong(s), report.comparison.searches[s].beyond.of(report.leakage).size()});
    worst_first.push_back(s);
  }
  std::ranges::sort(worst_first, [&](std::size_t a, std::size_t b) {
    return std::tie(faults[b], a) < std::tie(faults[a], b);
  });
  drawn = std::min(drawn, searches);
  const std::size_t others = std::min(searches - drawn, kMostStepsListed);
  const auto in_their_order = [&](std::size_t first, std::size_t count) {
    const auto some = std::span(worst_first).subspan(first, count);
    return std::set(some.begin(), some.end());
  };
  for (const std::size_t s : in_their_order(0, drawn))
    write_whole_search(page, report, s, faults[s].in_words(), are_open || s == worst_first[0]);
  if (others == 0) return;

  Grid grid{{"Search", "Words", "Results", "Rows", "Found"}};
  for (const std::size_t s : in_their_order(drawn, others)) {
    grid.push_back({concat(s + 1), listed(report.history().searches[s].words, std::identity(), 5),
                    concat(report.answers[s].size()), concat(report.index().plan(s).rows.size()),
                    faults[s].in_words()});
  }
  page.fold(concat(counted(searches - drawn, "more search", "more searches"),
                   others < searches - drawn ? concat(", of which ", others, " are listed") : "",
                   "; --json has their rows"),
            are_open);
  page.table(grid);
  page.end_fold();
}

}  // namespace

std::string about_searches(LeakageFunction function) {
  const char* allowed =
      function == LeakageFunction::paper
          ? "The paper allows a search to show L_Search(q) = (TimeDB(q), Upd(q)): its results with "
            "the times at which they got its words, and the times of the updates to its rarest "
            "word, the s-term. A time is a batch's number."
          : "The corrected L_Search allows a search to show labels, which say only which values "
            "are equal: k for a keyword, e for an entry and t for a cross-tag. It also gives the "
            "batch and the match bit of each update to the rarest word, the s-term.";
  return concat(allowed,
                " Each of those updates is a row, which is tested for the other words, the "
                "x-terms. Names and words are for the reader; the server sees neither.");
}

void write_search(Page& page, const Report& report, std::size_t search, std::size_t most_rows) {
  if (is_papers(report)) {
    write_papers_value(page, report, search, most_rows);
  } else {
    write_corrected_value(page, report, search);
  }
  if (report.is_wrong(search))
    write_wrong_answer(page, report.answer_to(search), report.history().searches[search].expected);
  const auto& seen = report.comparison.searches[search].seen;
  if (!seen || seen->rows.empty()) return;
  const std::size_t rows = seen->rows.size();
  page.table(rows_of(report, search, *seen, std::min(rows, most_rows)));
  if (rows > most_rows)
    page.paragraph({counted(rows - most_rows, "more row") + "; --json has them all.", Tone::quiet});
}

void write_steps(Page& page, const Report& report, std::size_t drawn, bool are_open) {
  const std::string against =
      concat(", beside ", words_for(report.leakage), " (scheme: ", words_for(report), ")");
  if (!report.comparison.updates.empty()) {
    page.heading(1, "The updates" + against);
    page.fold(counted(report.comparison.updates.size(), "batch", "batches"), are_open);
    write_updates(page, report);
    page.end_fold();
  }
  if (report.answers.empty()) return;
  page.heading(1, "The searches" + against);
  page.paragraph(about_searches(report.leakage));
  write_searches(page, report, drawn, are_open);
}

}  // namespace espcks::audit
