#include <algorithm>
#include <cmath>
#include <set>

#include "support/text.hpp"
#include "tools/report/lines.hpp"
#include "tools/report/page.hpp"

namespace espcks::audit {
namespace {

// `is_page_of` depends on this staying as it was released.
constexpr std::string_view kBeforeTitle = R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>espcks )";

constexpr std::string_view kStyle = R"(<style>
body { font: 15px/1.45 system-ui, sans-serif; max-width: 66rem; margin: 2rem auto; padding: 0 1rem;
       color: #1c2128; background: #fff; overflow-wrap: break-word }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #d0d7de }
h3 { margin: 1.6rem 0 .2rem; font-size: 1rem }
p { margin: .4rem 0 }
a { color: #0550ae }
small, .quiet { color: #57606a; font-weight: 400 }
summary { cursor: pointer; padding: .1rem 0 }
details[open] { border-left: 2px solid #d0d7de; padding-left: .5rem; margin-bottom: .5rem }
.wide { overflow-x: auto; margin: .5rem 0 }
table { border-collapse: collapse }
th, td { text-align: left; padding: .25rem .5rem; vertical-align: top }
.ruled td { border-top: 1px solid #d0d7de }
.fails { color: #b3261e; font-weight: 600 }
.declared { color: #7a5200; font-weight: 600 }
.match { background: #c9e7d0 }
.boxes th { font-weight: 400; font-size: .85rem; white-space: nowrap; padding-left: 0 }
.boxes td { padding: .15rem .3rem; text-align: center; border: 2px solid #fff; background: #eef0f3;
            font: .8rem/1.6 ui-monospace, monospace; white-space: nowrap }
.beyond, .boxes .beyond { background: #b3261e; color: #fff }
.line { display: grid; grid-template-columns: 3.2rem 3.6rem minmax(0, 3fr) minmax(0, 2fr);
        gap: 0 .5rem; font: .82rem/1.6 ui-monospace, monospace; white-space: pre-wrap }
.message { background: #e7effa; grid-template-columns: 7.3rem minmax(0, 3fr) minmax(0, 2fr) }
.line + details > summary { font-size: .82rem; color: #57606a }
svg { width: 21rem; max-width: 100%; font-size: 11px }
:target { background: #fff3bf }
@media (max-width: 44rem) {
  body { font-size: 14px }
  .ruled { font-size: .75rem }
  th, td { padding: .25rem .2rem }
  .line { grid-template-columns: 2.7rem 3.1rem minmax(0, 1fr); font-size: .75rem }
  .message { grid-template-columns: 6.3rem minmax(0, 1fr) }
  .line > :last-child { grid-column: -2; color: #0a3069 }
}
</style></head><body>
)";

class HtmlPage final : public Page {
 public:
  HtmlPage(std::string_view command, std::string_view title)
      : text_(concat(kBeforeTitle, command, "</title>\n", kStyle, "<h1>", title, "</h1>\n")) {}

  void heading(int level, const Phrase& text) override {
    text_ += element(level == 1 ? "h2" : "h3", text) + "\n";
  }

  void paragraph(const Phrase& text) override { text_ += element("p", text) + "\n"; }

  void table(const Grid& grid) override {
    text_ += "<div class=\"wide\"><table class=\"ruled\">\n";
    for (const auto& row : grid) {
      text_ += "<tr>";
      for (const Phrase& cell : row) text_ += element(&row == grid.data() ? "th" : "td", cell);
      text_ += "</tr>\n";
    }
    text_ += "</table></div>\n";
  }

  void picture(const Picture& picture) override {
    text_ += concat("<p><small>", as_markup(picture.caption),
                    "</small></p>\n<div class=\"wide\"><table class=\"boxes\">\n");
    for (const auto& [label, boxes] : picture.rows) {
      text_ += "<tr>" + element("th", label);
      for (const auto& [box, is_marked] : boxes) {
        text_ += element("td", {box, is_marked ? Tone::beyond : Tone::plain});
      }
      text_ += "</tr>\n";
    }
    text_ += "</table></div>\n";
  }

  void chart(const Chart& chart) override {
    constexpr std::array kStyles{R"(stroke="#57606a" stroke-dasharray="2 3")",
                                 R"(stroke="#0550ae")",
                                 R"(stroke="#b3261e" stroke-dasharray="7 3")",
                                 R"(stroke="#1a7f37" stroke-dasharray="8 3 2 3")"};
    // The low shares matter most, and a square root spreads them out.
    const auto x = [](double percent) { return std::lround(40 + 26 * std::sqrt(percent)); };
    const auto y = [](double percent) { return std::lround(230 - 2 * percent); };
    const auto label = [&](long at_x, long at_y, const char* anchor, const std::string& words) {
      text_ += concat("<text x=\"", at_x, "\" y=\"", at_y, "\" text-anchor=\"", anchor, "\">",
                      as_markup(words), "</text>");
    };
    text_ += concat(R"(<svg viewBox="0 0 320 304" role="img" aria-label=")", as_markup(chart.title),
                    "\">");
    label(170, 18, "middle", chart.title);
    label(170, 260, "middle", chart.x_axis);
    for (int tick = 0; tick <= 100; tick += 20) {
      text_ += concat(R"(<path stroke="#d0d7de" d="M40 )", y(tick), "H300\"/>");
      label(36, y(tick) + 4, "end", concat(tick, "%"));
    }
    for (const int tick : {1, 5, 10, 20, 50, 100}) label(x(tick), 244, "middle", concat(tick, "%"));
    for (std::size_t i = 0; i < chart.curves.size(); ++i) {
      const long key_x = 40 + 130 * static_cast<long>(i % 2);
      const long key_y = 276 + 14 * static_cast<long>(i / 2);
      std::string path;
      text_ += concat(R"(<g fill="none" stroke-width="2" )", kStyles.at(i % kStyles.size()), ">");
      for (const auto& [at, value, least, most, is_unfinished] : chart.curves[i].points) {
        if (least < most) {
          text_ += concat(R"(<path class="range" stroke-dasharray="none" stroke-width="1" d="M)",
                          x(at) - 3, " ", y(least), "h6m-3 0V", y(most), "m-3 0h6\"/>");
        }
        path += concat(path.empty() ? "M" : "L", x(at), " ", y(value));
        if (is_unfinished) {
          text_ += concat(R"(<path class="unfinished" stroke-dasharray="none" d="M)", x(at) - 5,
                          " ", y(value) - 5, "l10 10m0 -10l-10 10\"/>");
        }
        text_ += concat(R"(<circle r="2" stroke-dasharray="none" cx=")", x(at), "\" cy=\"",
                        y(value), "\"/>");
      }
      text_ += concat("<path d=\"", path, "M", key_x, " ", key_y, "h24\"/></g>");
      label(key_x + 28, key_y + 4, "start", chart.curves[i].name);
    }
    text_ += "</svg>\n";
  }

  void listing(const ListingRow& row) override {
    text_ += concat(row.name.empty() ? "<div class=\"line message\">"
                                     : concat("<div class=\"line\"><b>", row.name, "</b>"),
                    element("span", row.party),
                    element("span", {row.formula, Tone::plain, row.citation}),
                    element("span", row.values), "</div>\n");
  }

  void fold(const Phrase& summary, bool is_open) override {
    text_ += concat(is_open ? "<details open>" : "<details>", element("summary", summary), "\n");
  }

  void end_fold() override { text_ += "</details>\n"; }

  std::string finish() override {
    if (codes_.empty() && lines_.empty()) return text_ + "</body></html>\n";
    heading(1, "What the references stand for");
    paragraph(
        "A2.11 is line 11 of the paper's Algorithm 2. The manual's errata.md has each erratum (E), "
        "finding (F) and repair (R) in full.");
    text_ += "<table class=\"ruled\">\n";
    const auto explain = [&](std::string_view name, const std::string& meaning) {
      text_ +=
          concat("<tr id=\"", name, "\"><td>", name, "</td>", element("td", meaning), "</tr>\n");
    };
    for (const auto& [letter, length, code] : codes_)
      explain(code, std::string(meaning_of_code(code)));
    for (const Line* line : lines_) {
      explain(line->name, concat("The ", line->party(), ": ", trimmed(line->formula)));
    }
    return text_ + "</table>\n</body></html>\n";
  }

 private:
  std::string element(std::string_view tag, const Phrase& phrase) {
    constexpr std::array kClasses{"", "match", "beyond", "fails", "declared", "quiet"};
    const std::string_view tone = kClasses.at(static_cast<std::size_t>(phrase.tone));
    std::string links;
    for (const std::string_view item : split_at(phrase.citation, ", ")) {
      links += concat(links.empty() ? "" : ", ", link_to(item));
    }
    return concat("<", tag, tone.empty() ? "" : concat(" class=\"", tone, "\""), ">",
                  as_markup(phrase.text),
                  links.empty() ? "" : concat(" <small>[", links, "]</small>"), "</", tag, ">");
  }

  /// `item` is a code, a line, a range of lines such as A3.57-60, or a page of the manual.
  std::string link_to(std::string_view item) {
    const std::vector<std::string_view> ends = split_at(item, "-");
    if (const Line* line = find_line(ends.front())) {
      const Line* last = ends.size() == 1 ? line : find_line(concat(item.substr(0, 3), ends[1]));
      for (; last != nullptr && line <= last; ++line) lines_.insert(line);
    } else if (!meaning_of_code(item).empty()) {
      codes_.emplace(item[0], item.size(), item);
    } else {
      return concat("the manual's ", item);
    }
    return concat("<a href=\"#", ends.front(), "\">", item, "</a>");
  }

  std::string text_;
  std::set<std::tuple<char, std::size_t, std::string>> codes_;  // so that E10 follows E9
  std::set<const Line*> lines_;
};

}  // namespace

std::unique_ptr<Page> html_page(std::string_view command, std::string_view title) {
  return std::make_unique<HtmlPage>(command, title);
}

std::string as_markup(std::string_view text) {
  std::string safe;
  for (const char c : printable(text)) {
    const bool is_markup = std::string_view("&<>\"'").find(c) != std::string_view::npos;
    safe += is_markup ? concat("&#", static_cast<int>(c), ";") : std::string(1, c);
  }
  return safe;
}

bool is_page_of(std::string_view command, std::string_view start) {
  return start.starts_with(concat(kBeforeTitle, command, "</title>"));
}

}  // namespace espcks::audit
