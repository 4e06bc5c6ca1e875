// Only HTML5's tokens are read, and no tree is built. Tree builders take quadratic time and memory
// on pages that are easy to make, and a tree could only serve to hide text.
#include "vault/documents/html.hpp"

#include <gumbo.h>

#include <algorithm>
#include <charconv>
#include <set>

#include "support/text.hpp"
#include "tools/common/unicode/charsets.hpp"

namespace espcks::documents {
namespace {

constexpr std::string_view kBlanks = " \t\n\f\r";
constexpr std::string_view kAfterName = " \t\n\f\r/>";
/// A style sheet decides whether a word ends at most tags, so these places are read both ways.
constexpr std::string_view kMayEndWord = "\u2063";  // INVISIBLE SEPARATOR
constexpr std::string_view kEndsWord = ".\n";

bool is_block(std::string_view tag) {
  static const std::set<std::string_view> tags{
      "address", "article",  "aside",  "blockquote", "br",         "button",  "caption", "center",
      "dd",      "div",      "dl",     "dt",         "figcaption", "footer",  "h1",      "h2",
      "h3",      "h4",       "h5",     "h6",         "header",     "hr",      "li",      "main",
      "nav",     "ol",       "option", "p",          "pre",        "section", "summary", "table",
      "td",      "textarea", "th",     "title",      "tr",         "ul"};
  return tags.contains(tag);
}

class Tokenizer {
 public:
  explicit Tokenizer(std::string_view html) : rest_(html) {}

  /// The text, with its character references as they are.
  std::string read() {
    while (!rest_.empty()) {
      text_ += take(rest_.find('<'));
      if (!skip("<")) break;
      if (skip("!--")) {
        read_comment();
      } else if (starts_with_letter(rest_.substr(rest_.starts_with('/') ? 1 : 0))) {
        read_tag();
      } else if (!skip("![CDATA[") && rest_.substr(0, 1).find_first_of("!?/") == 0) {
        take(rest_.find('>'));
        skip(">");
        text_ += kMayEndWord;
      } else {
        text_ += ' ';
      }
    }
    return concat(text_, kEndsWord, labels_);
  }

 private:
  static bool starts_with_letter(std::string_view text) {
    return !text.empty() && (text[0] | 0x20) >= 'a' && (text[0] | 0x20) <= 'z';
  }

  std::string_view take(std::size_t size) {
    const std::string_view taken = rest_.substr(0, size);
    rest_.remove_prefix(taken.size());
    return taken;
  }

  bool skip(std::string_view start) {
    return rest_.starts_with(start) && !take(start.size()).empty();
  }

  void read_comment() {
    text_ += kMayEndWord;
    if (skip(">") || skip("->")) return;
    const std::string_view comment = rest_;
    while (!rest_.empty() && has_comment_ends_) {
      take(rest_.find("--"));
      if (skip("-->") || skip("--!>")) return;
      take(1);
    }
    // A browser would hide all the rest, which its writer did not mean.
    has_comment_ends_ = false;
    rest_ = comment;
  }

  void read_tag() {
    const bool is_end = skip("/");
    const std::string name = ascii_lower(take(rest_.find_first_of(kAfterName)));
    const bool is_empty = read_attributes();
    text_ += is_block(name) ? kEndsWord : kMayEndWord;
    if (is_end || is_empty) return;
    // A reading aid stands above its word, and does not part it.
    if (name == "rt" || name == "rp") labels_.append(take(rest_.find('<'))).append(kEndsWord);
    const bool is_code = name == "script" || name == "style";
    if (!is_code && name != "title" && name != "textarea" && name != "xmp" && name != "plaintext")
      return;
    const std::string_view content = take(end_tag_of(name));
    if (!is_code || rest_.empty()) text_ += content;
  }

  /// Says whether the tag ends in "/>".
  bool read_attributes() {
    const std::size_t earlier_labels = labels_.size();
    bool is_hidden_field = false;
    while (!rest_.empty() && !rest_.starts_with('>') && !rest_.starts_with("/>")) {
      if (kAfterName.find(rest_[0]) != std::string_view::npos) {
        take(1);
        continue;
      }
      const std::string name = ascii_lower(take(rest_.find_first_of(" \t\n\f\r/>=", 1)));
      take(rest_.find_first_not_of(kBlanks));
      const std::string_view value = skip("=") ? take_value() : "";
      if (name == "alt" || name == "value" || name == "placeholder" || name == "label") {
        labels_.append(value).append(kEndsWord);
      }
      is_hidden_field = is_hidden_field || (name == "type" && ascii_lower(value) == "hidden");
    }
    if (is_hidden_field) labels_.resize(earlier_labels);
    return !skip(">") && skip("/>");
  }

  std::string_view take_value() {
    take(rest_.find_first_not_of(kBlanks));
    if (rest_.substr(0, 1).find_first_of("\"'") != 0)
      return take(rest_.find_first_of(" \t\n\f\r>"));
    const std::string_view quote = take(1);
    const std::string_view value = take(rest_.find(quote));
    if (!skip(quote)) text_ += value;
    return value;
  }

  [[nodiscard]] std::size_t end_tag_of(const std::string& name) const {
    std::size_t at = rest_.find("</");
    for (; at != std::string_view::npos; at = rest_.find("</", at + 2)) {
      const std::string_view tag = rest_.substr(at + 2, name.size() + 1);
      if (ascii_lower(tag.substr(0, tag.find_first_of(kAfterName))) == name) break;
    }
    return at;
  }

  std::string_view rest_;
  bool has_comment_ends_ = true;
  std::string text_;
  std::string labels_;  // attributes that a browser shows
};

/// Gumbo lets such a number wrap round, to another character or to a zero byte that ends its text.
std::string without_overlarge_references(std::string_view text) {
  std::string safe;
  for (std::size_t at = text.find("&#"); at != text.npos; at = text.find("&#")) {
    const bool is_hex = text.substr(at + 2, 1).find_first_of("xX") == 0;
    const char* digits = text.data() + at + (is_hex ? 3 : 2);
    std::uint32_t code = 0;
    const auto [end, error] =
        std::from_chars(digits, text.data() + text.size(), code, is_hex ? 16 : 10);
    const auto length = static_cast<std::size_t>(end - text.data());
    const bool is_overlarge = error == std::errc::result_out_of_range || code > 0x10FFFF;
    safe.append(text.substr(0, is_overlarge ? at : length)).append(is_overlarge ? "&#xFFFD" : "");
    text.remove_prefix(length);
  }
  return safe.append(text);
}

/// The encoding that `key=label` names in a tag. The tag was legible, so it must agree with ASCII.
std::string encoding_in(std::string_view tag, std::string_view key) {
  constexpr std::string_view kProbe = "<meta +a>";
  for (std::size_t at = tag.find(key); at != tag.npos; at = tag.find(key)) {
    tag = trimmed(tag.substr(at + key.size()));
    if (!tag.starts_with('=')) continue;
    tag.remove_prefix(std::min(tag.size(), tag.find_first_not_of("=\"' \t\n\f\r")));
    const std::string named =
        encoding_for_label(tag.substr(0, tag.find_first_of("\"' \t\n\f\r;/")));
    if (named.starts_with("UTF-16")) return "UTF-8";
    return to_utf8(kProbe, named, Faults::refuse) == kProbe ? named : "";
  }
  return "";
}

}  // namespace

// Gumbo has HTML5's table of names, and its rules for those without a semicolon.
std::string with_references_decoded(std::string text) {
  if (text.find('&') == std::string::npos) return text;
  std::ranges::replace_if(text, [](char c) { return c == '<' || c == '\0'; }, ' ');
  text = "<body>." + without_overlarge_references(text);
  GumboOptions options = kGumboDefaultOptions;
  options.max_errors = 0;
  GumboOutput* page = gumbo_parse_with_options(&options, text.data(), text.size());
  const auto last_child = [](const GumboNode* node) {
    const GumboVector& children = node->v.element.children;
    return static_cast<const GumboNode*>(children.data[children.length - 1]);
  };
  text = last_child(last_child(page->root))->v.text.text;
  gumbo_destroy_output(&options, page);
  return text;
}

bool looks_like_html(std::string_view text) {
  const std::string start = ascii_lower(trimmed(text).substr(0, 14));
  return start.starts_with("<!doctype html") || start.starts_with("<html");
}

std::string declared_charset(std::string_view bytes) {
  const std::string start = ascii_lower(bytes.substr(0, 8192));
  const auto tag_at = [&](std::size_t at) {
    return std::string_view(start).substr(at, start.find('>', at) - at);
  };
  // Browsers take no label from a meta tag with a name, which may be a description.
  std::string last_resort = start.starts_with("<?xml") ? encoding_in(tag_at(0), "encoding") : "";
  for (auto tag = start.find('<'); tag != start.npos; tag = start.find('<', tag + 1)) {
    if (start.compare(tag, 4, "<!--") == 0)
      tag = std::min(start.find("-->", tag + 2), start.size());
    if (start.compare(tag, 5, "<meta") != 0) continue;
    std::string named = encoding_in(tag_at(tag), "charset");
    if (!named.empty() && tag_at(tag).find("name=") == start.npos) return named;
    if (last_resort.empty()) last_resort = std::move(named);
  }
  return last_resort;
}

std::string visible_text(std::string_view utf8) {
  std::string text = with_references_decoded(Tokenizer(utf8).read());
  if (text.find(kMayEndWord) == std::string::npos) return text;
  return concat(replaced(text, kMayEndWord, ""), kEndsWord, replaced(text, kMayEndWord, " "));
}

}  // namespace espcks::documents
