#include "espcks/audit/profiles.hpp"
#include "espcks/audit/report/claims.hpp"
#include "espcks/audit/report/render.hpp"
#include "espcks/base/text.hpp"

namespace espcks::audit {
namespace {

constexpr std::size_t kRowsDrawn = 40;

constexpr std::string_view kHead = R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>espcks audit</title>
<style>
body { font: 15px/1.45 system-ui, sans-serif; max-width: 64rem; margin: 2rem auto; padding: 0 1rem;
       color: #1c2128; background: #fff; overflow-wrap: anywhere }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #d0d7de }
h3 { margin: 1.8rem 0 .2rem; font-size: 1rem }
p { margin: .3rem 0 }
table { border-collapse: collapse }
th, td { text-align: left; padding: .2rem .8rem .2rem 0; vertical-align: top }
.claims td { border-top: 1px solid #d0d7de }
.claims td:not(:nth-child(3)) { white-space: nowrap }
.fails { color: #b3261e; font-weight: 600 }
.declared { color: #7a5200; font-weight: 600 }
.pair { display: flex; flex-wrap: wrap; gap: .5rem 3rem }
.grid caption { text-align: left; color: #57606a; white-space: nowrap }
.grid th { font-weight: 400; font-size: .85rem; vertical-align: middle }
.grid td, .key { min-width: 2.2rem; padding: .15rem; text-align: center; border: 2px solid #fff }
.key { display: inline-block }
.yes { background: #c9e7d0 } .no { background: #dfe5f0 } .unknown { background: #f1f2f4; color: #6e7781 }
.beyond { background: #b3261e; color: #fff }
</style></head><body>
<h1>What the server learned</h1>
<p>Each grid has a row for each update of the query's s-term and a column for each x-term. The server
sees neither names nor words, and x-terms reach it in a random order. This is a test of one run, not
a proof.</p>
<p><span class="key yes">✓</span> has the x-term <span class="key no">✗</span> lacks it
<span class="key unknown">?</span> unknown <span class="key unknown">?=</span> a cross-tag seen before
<span class="key beyond">✓</span> beyond the leakage function</p>
)";

std::string html(std::string_view text) {
  std::string safe;
  for (const char c : printable(text)) {
    const bool is_markup = std::string_view("&<>\"'").find(c) != std::string_view::npos;
    safe += is_markup ? concat("&#", static_cast<int>(c), ";") : std::string(1, c);
  }
  return safe;
}

std::string joined(const auto& list, std::string_view separator) {
  std::string text;
  for (const std::string& item : list) text += concat(text.empty() ? "" : separator, html(item));
  return text.empty() ? "nothing" : text;
}

enum class Side : std::uint8_t { allowed, got };

std::string cell(const RowReport& row, std::size_t column, Side side) {
  const bool got = side == Side::got;
  const bool is_counted = got && row.x_terms_held.has_value();
  const bool matches = got ? row.matches : row.match_is_allowed;
  const bool repeats = column < row.repeated_cross_tags && (got || row.repeats_are_allowed);
  std::pair<const char*, const char*> look{"unknown", "?"};
  if (is_counted) look = {"no", "✗"};
  if (matches || (is_counted && column < row.x_terms_held.value_or(0))) look = {"yes", "✓"};
  const bool is_beyond =
      is_counted || (matches && !row.match_is_allowed) || (repeats && !row.repeats_are_allowed);
  return concat("<td class=\"", is_beyond ? "beyond" : look.first, "\">", look.second,
                repeats ? "=" : "", "</td>");
}

std::string grid(const SearchReport& search, Side side) {
  std::string text = concat(
      "<table class=\"grid\"><caption>",
      side == Side::allowed ? "The leakage function allows" : "The server got", "</caption>\n");
  for (std::size_t j = 0; j < std::min(search.rows.size(), kRowsDrawn); ++j) {
    const RowReport& row = search.rows[j];
    text += concat("<tr><th>batch ", row.batch, ": ", row.is_deletion ? "del " : "add ",
                   html(row.name), "</th>");
    for (std::size_t column = 0; column < search.x_terms; ++column) text += cell(row, column, side);
    text += "</tr>\n";
  }
  return text + "</table>\n";
}

std::string section(std::size_t number, const SearchReport& search) {
  std::string text = concat(
      "<h3>Search ", number, ": ", joined(search.query, " ∧ "), "</h3>\n", "<p>The s-term is <b>",
      html(search.s_term), "</b>, with ", counted(search.rows.size(), "row"),
      search.rows.size() > kRowsDrawn ? concat(" (", kRowsDrawn, " are drawn)") : "",
      ". The answer has ", counted(search.answer.size(), "document"), ".</p>\n");
  if (search.answer != search.expected) {
    text += concat("<p class=\"fails\">Returned ", joined(search.answer, ", "), "; expected ",
                   joined(search.expected, ", "), ".</p>\n");
  }
  if (search.rows.empty() || search.x_terms == 0) return text;
  return concat(text, "<div class=\"pair\">\n", grid(search, Side::allowed),
                grid(search, Side::got), "</div>\n");
}

std::string claims_table(const Report& report) {
  std::string text =
      "<table "
      "class=\"claims\"><tr><th>Claim</th><th>Verdict</th><th>Evidence</th><th>Spec</th></tr>\n";
  for (const Claim& claim : claims_of(report)) {
    const char* style = claim.verdict == Verdict::fails ? "fails" : "";
    if (claim.verdict == Verdict::declared) style = "declared";
    text +=
        concat("<tr><td>", claim.name, "</td><td class=\"", style, "\">", name_of(claim.verdict),
               "</td><td>", html(claim.evidence), "</td><td>", claim.citation, "</td></tr>\n");
  }
  return text + "</table>\n";
}

}  // namespace

std::string render_html(std::span<const Report> reports) {
  std::string page(kHead);
  for (const Report& report : reports) {
    page +=
        concat("<h2>Profile ", name_of(report.profile), ", against the ",
               report.leakage == LeakageFunction::paper ? "paper's" : "corrected",
               " leakage function</h2>\n<p>", summary_of(report), "</p>\n", claims_table(report));
    for (std::size_t s = 0; s < report.searches.size(); ++s)
      page += section(s + 1, report.searches[s]);
  }
  return page + "</body></html>\n";
}

}  // namespace espcks::audit
