#include <algorithm>
#include <set>
#include <utility>

#include "support/text.hpp"
#include "tools/common/table.hpp"
#include "tools/report/lines.hpp"
#include "tools/report/page.hpp"

namespace espcks::audit {
namespace {

constexpr std::size_t kWidth = 100;

/// `start`, then `text` in as many lines as it takes. Later ones are indented.
std::string wrapped(std::string start, std::string_view text, std::size_t indent) {
  const std::string safe = printable(text);
  std::string lines;
  std::string_view gap;
  for (const std::string_view word : split_at(safe, " ")) {
    if (width_of(start) + gap.size() + width_of(word) > kWidth && width_of(start) > indent) {
      lines += start.substr(0, start.find_last_not_of(' ') + 1) + "\n";
      start.assign(indent, ' ');
      gap = "";
    }
    start += concat(std::exchange(gap, " "), word);
  }
  return lines + start.substr(0, start.find_last_not_of(' ') + 1) + "\n";
}

class TextPage final : public Page {
 public:
  explicit TextPage(bool unfolds) : unfolds_(unfolds) {}

  void heading(int level, const Phrase& text) override {
    write(wrapped(level == 1 ? "== " : "-- ", cited(text), 3), true);
  }

  void paragraph(const Phrase& text) override {
    write(wrapped("", cited(text), 0), std::exchange(needs_gap_, false));
  }

  void table(const Grid& grid) override {
    const bool opens_the_page = text_.empty();
    Table rows;
    for (const auto& phrases : grid) {
      rows.emplace_back();
      for (const Phrase& phrase : phrases) rows.back().push_back(cited(phrase));
      if (!opens_the_page) rows.back().front().insert(0, "  ");
    }
    write(render_table(rows), true);
    needs_gap_ = true;
  }

  void picture(const Picture& picture) override {
    constexpr std::size_t kBoxesInLine = 10;
    std::string text = wrapped("  ", picture.caption, 2);
    Table rows;
    std::size_t longest = 1;
    for (const PictureRow& row : picture.rows) longest = std::max(longest, row.boxes.size());
    // A picture that is too wide goes on below, with its labels again.
    for (std::size_t first = 0; first < longest; first += kBoxesInLine) {
      for (const auto& [label, boxes] : picture.rows) {
        rows.push_back({"    " + label});
        for (std::size_t i = first; i < std::min(first + kBoxesInLine, boxes.size()); ++i) {
          rows.back().push_back(boxes[i].text + (boxes[i].is_marked ? "*" : ""));
        }
      }
    }
    write(text + render_table(rows), true);
    needs_gap_ = true;
  }

  void listing(const ListingRow& row) override {
    constexpr std::size_t kFormulaAt = 14;
    constexpr std::size_t kValuesAt = 66;
    const std::string start =
        padded(padded(std::string(row.name), 7) + row.party + " ", kFormulaAt) +
        printable(cited({row.formula, Tone::plain, row.citation})) + "  ";
    const bool fits = width_of(printable(row.values)) <= kWidth - kValuesAt;
    write(fits ? wrapped(padded(start, kValuesAt), row.values, kValuesAt)
               : wrapped(start, "", kWidth) +
                     wrapped(std::string(kFormulaAt + 8, ' '), row.values, kFormulaAt + 8),
          std::exchange(needs_gap_, false));
    is_in_listing_ = true;
  }

  void fold(const Phrase& summary, bool is_open) override {
    if (is_open) heading(2, summary);
    const bool is_closed = !is_open && !unfolds_;
    if (is_closed) {
      const bool was_in_listing = is_in_listing_;
      write(wrapped(std::string(was_in_listing ? 14 : 2, ' ') + "... ", summary.text, 6),
            !was_in_listing);
      needs_gap_ = !was_in_listing;
      is_in_listing_ = was_in_listing;
    }
    if (is_closed || hidden_ > 0) ++hidden_;
  }

  void end_fold() override {
    if (hidden_ > 0) --hidden_;
  }

  std::string finish() override {
    if (!codes_.empty())
      heading(1, "Errata (E), findings (F) and repairs (R), from the manual's errata.md");
    for (const auto& [letter, length, code] : codes_) {
      text_ += wrapped(padded(code, 5), meaning_of_code(code), 5);
    }
    return std::move(text_);
  }

 private:
  void write(const std::string& text, bool stands_apart) {
    if (hidden_ > 0) return;
    text_ += concat(stands_apart && !text_.empty() ? "\n" : "", text);
    needs_gap_ = is_in_listing_ = false;
  }

  std::string cited(const Phrase& phrase) {
    if (phrase.citation.empty()) return phrase.text;
    for (const std::string_view code : split_at(phrase.citation, ", ")) {
      if (!meaning_of_code(code).empty()) codes_.emplace(code[0], code.size(), code);
    }
    return concat(phrase.text, " [", phrase.citation, "]");
  }

  bool unfolds_;
  int hidden_ = 0;  // the depth within a closed fold
  bool needs_gap_ = false;
  bool is_in_listing_ = false;
  std::set<std::tuple<char, std::size_t, std::string>> codes_;  // so that E10 follows E9
  std::string text_;
};

}  // namespace

std::unique_ptr<Page> text_page(bool unfolds) { return std::make_unique<TextPage>(unfolds); }

}  // namespace espcks::audit
