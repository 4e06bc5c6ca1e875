#include "audit/report/searches.hpp"

#include "support/text.hpp"

namespace espcks::audit {
namespace {

constexpr std::size_t kRowsDrawn = 40;
constexpr std::size_t kSearchesListed = 1000;

std::string numbers(const auto& list, std::size_t most) {
  return listed(list, [](std::size_t number) { return concat(number); }, most);
}

std::string time_db_of(const SearchReport& search, std::size_t most) {
  const auto of_result = [](const auto& result) {
    return concat("(", in_quotes(result.first), "; ", numbers(result.second, 8), ")");
  };
  return concat("{", listed(search.time_db, of_result, most), "}");
}

/// What the server saw of a row that the leakage function does not give.
std::string surplus_of(const RowReport& row, const SearchReport& search) {
  std::vector<std::string> parts;
  if (row.matches && !row.match_is_allowed && search.x_terms > 0)
    parts.emplace_back("that it matches");
  if (row.x_terms_held) {
    parts.push_back(concat("holds ", *row.x_terms_held, " of the ", search.x_terms, " x-terms"));
  }
  if (row.repeated_cross_tags > 0 && !search.allowed) {
    parts.push_back(counted(row.repeated_cross_tags, "cross-tag") + " seen before");
  }
  for (const std::size_t batch : row.linked_batches) {
    parts.push_back(concat("gains an x-term in batch ", batch));
  }
  return listed(parts, std::identity());
}

Grid rows_of(const SearchReport& search, std::size_t most) {
  const auto cell = [&](bool matches, const char* otherwise, std::size_t repeats) {
    return Phrase(concat(matches ? "match" : otherwise,
                         repeats > 0 ? concat(", ", repeats, " seen before") : ""),
                  matches ? Tone::match : Tone::plain);
  };
  Grid grid{{"Row", "Batch", "In the clear", "Allowed", "Seen", "Beyond the leakage function"}};
  for (const RowReport& row : std::span(search.rows).first(std::min(search.rows.size(), most))) {
    const std::string surplus = surplus_of(row, search);
    grid.push_back({concat(grid.size()),
                    concat(row.batch),
                    {concat(row.is_deletion ? "del " : "add ", in_quotes(row.name)), Tone::quiet},
                    cell(row.match_is_allowed, search.allowed ? "no match" : "not a result",
                         search.allowed ? row.repeated_cross_tags : 0),
                    cell(row.matches, "no match", row.repeated_cross_tags),
                    {surplus, surplus.empty() ? Tone::plain : Tone::beyond}});
  }
  return grid;
}

/// How much is wrong with a search. A greater value is worse, and a wrong answer counts most.
struct Faults {
  explicit Faults(const SearchReport& search)
      : is_wrong(search.answer != search.expected),
        rows(static_cast<std::size_t>(std::ranges::count_if(
            search.rows, [&](const RowReport& row) { return !surplus_of(row, search).empty(); }))),
        others(search.beyond.size()) {}

  auto operator<=>(const Faults&) const = default;

  [[nodiscard]] std::string text() const {
    std::vector<std::string> parts;
    if (is_wrong) parts.emplace_back("wrong answer");
    if (rows > 0) parts.push_back(counted(rows, "row") + " beyond the function");
    if (others > 0) parts.push_back(counted(others, "fact") + " about its keywords");
    return listed(parts, std::identity());
  }

  bool is_wrong;
  std::size_t rows;
  std::size_t others;
};

}  // namespace

void write_search(Page& page, const SearchReport& search, std::size_t rows) {
  const std::size_t most = std::max<std::size_t>(rows / 4, 1);
  page.paragraph(concat("TimeDB(q) = ", time_db_of(search, most)));
  page.paragraph(concat("Upd(q) = (", numbers(search.upd, rows), "), for the s-term ",
                        in_quotes(search.s_term)));
  if (search.answer != search.expected) {
    const auto only_in = [](const Names& names, const Names& others) {
      std::vector<std::string> rest;
      std::ranges::set_difference(names, others, std::back_inserter(rest));
      return rest.empty() ? "nothing" : listed(rest, in_quotes);
    };
    page.paragraph({concat("Wrongly returned: ", only_in(search.answer, search.expected),
                           ". Missed: ", only_in(search.expected, search.answer), "."),
                    Tone::fails});
  }
  if (!search.seen || search.rows.empty()) return;
  page.table(rows_of(search, rows));
  if (search.rows.size() > rows) {
    page.paragraph(
        {counted(search.rows.size() - rows, "more row") + "; --json has them all.", Tone::quiet});
  }
}

void write_searches(Page& page, const Report& report, std::size_t drawn, bool are_open) {
  std::vector<std::pair<Faults, std::size_t>> order;
  for (const SearchReport& search : report.searches) order.emplace_back(search, order.size());
  // The searches with the most faults come first, and equal ones keep their order.
  std::ranges::sort(order, [](const auto& a, const auto& b) {
    return std::tie(b.first, a.second) < std::tie(a.first, b.second);
  });
  Grid others{{"Search", "Words", "TimeDB(q)", "Upd(q)", "Found"}};
  for (std::size_t i = 0; i < order.size() && others.size() <= kSearchesListed; ++i) {
    const auto& [faults, s] = order[i];
    const SearchReport& search = report.searches[s];
    const std::string found = faults.text();
    const Tone tone = found.empty() ? Tone::plain : Tone::fails;
    if (i >= drawn) {
      others.push_back({concat(s + 1),
                        listed(search.query, std::identity(), 5),
                        counted(search.time_db.size(), "result"),
                        counted(search.upd.size(), "row"),
                        {found, tone}});
      continue;
    }
    page.fold({concat("Search ", s + 1, ", for ", listed(search.query, in_quotes), ": ",
                      counted(search.rows.size(), "row"), ", ",
                      counted(search.answer.size(), "result"), found.empty() ? "" : ", ", found),
               tone},
              are_open || i == 0);
    write_search(page, search, kRowsDrawn);
    for (const std::string& fact : search.beyond) page.paragraph("Beyond the function: " + fact);
    page.end_fold();
  }
  if (order.size() <= drawn) return;
  const std::size_t rest = order.size() - drawn;
  page.fold(
      concat(counted(rest, "more search", "more searches"),
             rest > kSearchesListed ? concat(", of which ", kSearchesListed, " are listed") : "",
             "; --json has their rows"),
      are_open);
  page.table(others);
  page.end_fold();
}

}  // namespace espcks::audit
