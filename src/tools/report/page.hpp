#pragma once

#include <functional>
#include <memory>

#include "tools/report/picture.hpp"

namespace espcks::audit {

/// Takes output that is written piece by piece.
using Print = std::function<void(std::string_view)>;

/// Text, with how it stands out and where the manual explains it. It may hold any bytes.
struct Phrase {
  enum class Tone : std::uint8_t { plain, match, beyond, fails, declared, quiet };

  Phrase(std::string words = {}, Tone how = Tone::plain, std::string_view cited = {})
      : text(std::move(words)), tone(how), citation(cited) {}
  Phrase(const char* words) : text(words) {}

  std::string text;
  Tone tone = Tone::plain;
  std::string_view citation;  // such as "F1, A3.27"
};

using Tone = Phrase::Tone;
/// Its first row is the head.
using Grid = std::vector<std::vector<Phrase>>;

/// A line of an algorithm as it ran, or a message.
struct ListingRow {
  std::string_view name;
  std::string party;
  std::string formula;
  std::string values;
  std::string_view citation;
};

/// Both axes are in percent.
struct Chart {
  struct Point {
    double x = 0;
    double y = 0;
    double least_y = 0;  // a line from here to `most_y` shows the range
    double most_y = 0;
    bool is_unfinished = false;  // it is drawn as a cross
  };
  struct Curve {
    std::string name;
    std::vector<Point> points;
  };

  std::string title;
  std::string x_axis;
  std::vector<Curve> curves;
};

/// Output that can be read in a terminal or in a browser.
class Page {
 public:
  virtual ~Page() = default;

  /// `level` is 1 for a part, and 2 within one.
  virtual void heading(int level, const Phrase& text) = 0;
  virtual void paragraph(const Phrase& text) = 0;
  virtual void table(const Grid& grid) = 0;
  virtual void picture(const Picture& picture) = 0;
  /// Only a browser shows it, so a table must have its figures too.
  virtual void chart(const Chart& /*chart*/) {}
  virtual void listing(const ListingRow& row) = 0;

  /// Until the matching `end_fold`, what is written is shown only on request, unless `is_open`.
  virtual void fold(const Phrase& summary, bool is_open = false) = 0;
  virtual void end_fold() = 0;

  /// The whole page, ending with what its citations stand for.
  virtual std::string finish() = 0;
};

/// Safe to print to a terminal. With `unfolds`, it has the content of each fold.
std::unique_ptr<Page> text_page(bool unfolds);
/// One file that needs no other. `command` is the one that made it.
std::unique_ptr<Page> html_page(std::string_view command, std::string_view title);

/// Text that stays text in HTML and XML.
std::string as_markup(std::string_view text);

/// Whether a file that begins with `start` is a page of that command, from any release.
bool is_page_of(std::string_view command, std::string_view start);

}  // namespace espcks::audit
