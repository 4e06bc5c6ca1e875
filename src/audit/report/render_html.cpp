#include "audit/profiles.hpp"
#include "audit/report/mechanisms.hpp"
#include "audit/report/render.hpp"
#include "scheme/base/text.hpp"

namespace espcks::audit {
namespace {

constexpr std::size_t kRowsDrawn = 40;
constexpr std::size_t kNamesListed = 10;
constexpr std::size_t kSearchesOpen = 3;

constexpr std::string_view kHead = R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>espcks audit</title>
<style>
body { font: 15px/1.45 system-ui, sans-serif; max-width: 64rem; margin: 2rem auto; padding: 0 1rem;
       color: #1c2128; background: #fff; overflow-wrap: break-word }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #d0d7de }
h3 { margin: 1.6rem 0 .2rem; font-size: 1rem }
p { margin: .3rem 0 }
table { border-collapse: collapse; margin: .5rem 0 }
th, td { text-align: left; padding: .25rem .8rem .25rem 0; vertical-align: top }
caption, small { text-align: left; color: #57606a; font-size: .85rem; font-weight: 400 }
summary { cursor: pointer; padding: .1rem 0 }
details details { margin-left: 1.2rem }
.ruled td { border-top: 1px solid #d0d7de }
.verdict, .ruled td:first-child { white-space: nowrap }
.fails { color: #b3261e; font-weight: 600 }
.declared { color: #7a5200; font-weight: 600 }
.not { color: #57606a; font-style: italic }
.boxes { display: block; overflow-x: auto }
.boxes caption { white-space: nowrap }
.boxes th { font-weight: 400; font-size: .85rem; vertical-align: middle; white-space: nowrap }
.boxes td { padding: .15rem .5rem; text-align: center; border: 2px solid #fff; background: #eef0f3 }
.boxes .match { background: #c9e7d0 }
.boxes .beyond { background: #b3261e; color: #fff }
.picture td { font-family: ui-monospace, monospace; white-space: nowrap }
</style></head><body>
<h1>What the server learned</h1>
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
  std::size_t listed = 0;
  for (const std::string& item : list) {
    if (++listed > kNamesListed) return concat(text, " and ", list.size() - kNamesListed, " more");
    text += concat(listed == 1 ? "" : separator, html(item));
  }
  return listed == 0 ? "nothing" : text;
}

std::string marked(std::string_view tag, Verdict verdict) {
  return concat("<", tag, " class=\"verdict ", name_of(verdict), "\">", name_of(verdict), "</", tag,
                ">");
}

std::string verdicts_of(std::span<const Report> reports) {
  std::string text = "<table class=\"ruled\"><tr><th>Claim</th>";
  for (const Report& report : reports) text += concat("<th>", name_of(report.profile), "</th>");
  text += "<th>In plain words</th></tr>\n";
  for (const std::vector<Claim>& claims : claims_side_by_side(reports)) {
    text += concat("<tr><td>", claims[0].name, "</td>");
    for (const Claim& claim : claims) text += marked("td", claim.verdict);
    text += concat("<td>", claims[0].meaning, "</td></tr>\n");
  }
  text += "</table>\n<p><small>";
  for (const Verdict verdict : verdicts_in(reports)) {
    text += concat(marked("span", verdict), ": ", meaning_of(verdict), ".<br>\n");
  }
  text += concat("</small></p>\n<p>", summary_of(reports), "</p>\n");
  const std::string& stopped = reports.front().stopped;
  return stopped.empty()
             ? text
             : concat(text, "<p class=\"fails\">The run stopped: ", html(stopped), ".</p>\n");
}

std::string picture_of(const Mechanism& mechanism) {
  std::string text = concat("<table class=\"boxes picture\"><caption>",
                            mechanism.is_from_run ? "From this run" : "An example", "</caption>\n");
  for (const Strip& strip : mechanism.picture) {
    text += concat("<tr><th>", strip.label, "</th>");
    for (const auto& [box, is_telling] : strip.boxes) {
      text += concat(is_telling ? "<td class=\"beyond\">" : "<td>", box, "</td>");
    }
    text += "</tr>\n";
  }
  return text + "</table>\n";
}

/// Each mechanism once, with its cases in every report.
std::string mechanisms_of(std::span<const Report> reports, std::string_view heading,
                          Findings (Report::*list)() const) {
  std::vector<std::pair<std::string, std::string>> sections;
  for (const Report& report : reports) {
    for (const Finding& finding : (report.*list)()) {
      const Mechanism mechanism = mechanism_of(finding, report);
      std::string head =
          concat("<h3>", mechanism.title, " <small>", name_of(finding.kind), "</small></h3>\n",
                 picture_of(mechanism), "<p>", mechanism.explanation, "</p>\n");
      auto section = std::ranges::find(sections, head, [](auto& known) { return known.first; });
      if (section == sections.end()) section = sections.emplace(section, std::move(head), "");
      section->second +=
          concat("<p><small><b>", name_of(report.profile), "</b>, ", counted(finding.count, "case"),
                 ": ", html(finding.evidence), " [", citation_of(finding), "]</small></p>\n");
    }
  }
  std::string text = sections.empty() ? "" : concat("<h2>", heading, "</h2>\n");
  for (const auto& [head, cases] : sections) text += head + cases;
  return text;
}

std::string evidence_of(const Report& report) {
  std::string text = concat("<h3>", name_of(report.profile), "</h3>\n<table class=\"ruled\">\n");
  for (const Claim& claim : claims_of(report)) {
    text += concat("<tr><td>", claim.name, "</td>", marked("td", claim.verdict), "<td>",
                   html(claim.evidence), " <small>[", claim.citation, "]</small></td></tr>\n");
  }
  return text + "</table>\n";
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
  return parts.empty() ? "" : joined(parts, "; ");
}

std::string grid_of(const SearchReport& search) {
  const auto cell = [&](bool matches, const char* otherwise, std::size_t repeats) {
    return concat(matches ? "<td class=\"match\">match" : concat("<td>", otherwise),
                  repeats > 0 ? concat(", ", repeats, " seen before") : "", "</td>");
  };
  std::string text =
      "<table class=\"boxes\"><tr><th></th><th>Allowed</th><th>Seen</th>"
      "<th>Beyond the function</th></tr>\n";
  for (const RowReport& row :
       std::span(search.rows).first(std::min(search.rows.size(), kRowsDrawn))) {
    const std::string surplus = surplus_of(row, search);
    text += concat("<tr><th>batch ", row.batch, ": ", row.is_deletion ? "del " : "add ",
                   html(row.name), "</th>",
                   cell(row.match_is_allowed, search.allowed ? "no match" : "not a result",
                        search.allowed ? row.repeated_cross_tags : 0),
                   cell(row.matches, "no match", row.repeated_cross_tags),
                   surplus.empty() ? "<td>" : "<td class=\"beyond\">", surplus, "</td></tr>\n");
  }
  return text + "</table>\n";
}

std::string section_of(std::size_t number, const SearchReport& search, bool is_open) {
  const auto beyond = static_cast<std::size_t>(std::ranges::count_if(
      search.rows, [&](const RowReport& row) { return !surplus_of(row, search).empty(); }));
  const bool is_wrong = search.answer != search.expected;
  std::string text = concat(
      is_open ? "<details open>" : "<details>", "<summary>Search ", number, ": ",
      joined(search.query, " ∧ "), " <small>", counted(search.rows.size(), "row"), ", ",
      counted(search.answer.size(), "result"), "</small>",
      beyond > 0 ? concat(" <span class=\"fails\">", counted(beyond, "row"), " beyond</span>") : "",
      is_wrong ? " <span class=\"fails\">wrong answer</span>" : "",
      "</summary>\n<p>The s-term is <b>", html(search.s_term), "</b>.",
      search.rows.size() > kRowsDrawn ? concat(" The first ", kRowsDrawn, " rows are drawn.") : "",
      "</p>\n");
  if (is_wrong) {
    const auto only_in = [](const Names& names, const Names& others) {
      std::vector<std::string> rest;
      std::ranges::set_difference(names, others, std::back_inserter(rest));
      return joined(rest, ", ");
    };
    text += concat("<p class=\"fails\">Wrongly returned: ", only_in(search.answer, search.expected),
                   ". Missed: ", only_in(search.expected, search.answer), ".</p>\n");
  }
  if (search.seen && !search.rows.empty()) text += grid_of(search);
  return text + "</details>\n";
}

std::string searches_of(const Report& report, bool is_alone) {
  const bool are_few = report.searches.size() <= kSearchesOpen;
  std::string text = concat(is_alone || are_few ? "<details open>" : "<details>", "<summary><b>",
                            name_of(report.profile), "</b></summary>\n");
  for (std::size_t s = 0; s < report.searches.size(); ++s) {
    text += section_of(s + 1, report.searches[s], are_few);
  }
  return text + "</details>\n";
}

}  // namespace

std::string render_html(std::span<const Report> reports) {
  std::string page = concat(
      kHead, verdicts_of(reports), mechanisms_of(reports, "Findings", &Report::findings),
      mechanisms_of(reports, "Leaks that only the corrected function allows", &Report::admitted),
      "<h2>Evidence for each verdict</h2>\n");
  for (const Report& report : reports) page += evidence_of(report);
  page +=
      "<h2>The searches</h2>\n<p>A search has a row for each update of its rarest word, the "
      "s-term. "
      "Names and words are for the reader: the server sees neither. It gets each row's x-terms in "
      "a new order, so at most it counts them, or the cross-tags that it has seen before.</p>\n";
  for (const Report& report : reports) page += searches_of(report, reports.size() == 1);
  return page + "</body></html>\n";
}

}  // namespace espcks::audit
