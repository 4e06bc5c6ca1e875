#include "espcks/documents/html.hpp"

#include <libxml/HTMLparser.h>
#include <libxml/parserInternals.h>

#include <algorithm>
#include <memory>
#include <set>

#include "espcks/base/text.hpp"
#include "espcks/documents/encoding.hpp"
#include "espcks/error.hpp"

namespace espcks::documents {
namespace {

// libxml2 looks through all open elements at each end tag, so depth would make it quadratic.
constexpr std::size_t kDeepest = 16384;

struct Page {
  htmlParserCtxtPtr parser = nullptr;
  std::string text;
  std::size_t depth = 0;
  std::size_t hidden_from = 0;  // the depth of the outermost hidden element, or 0
};

std::string_view view(const xmlChar* text) { return reinterpret_cast<const char*>(text); }

/// A word runs on through these, as in <b>W</b>ord, and ends at any other tag.
void end_word_unless_inline(Page& page, std::string_view tag) {
  static const std::set<std::string_view> inline_tags{
      "a",    "abbr", "b",     "big",  "cite",   "code",   "del", "em",  "font", "i", "ins", "kbd",
      "mark", "s",    "small", "span", "strike", "strong", "sub", "sup", "tt",   "u", "var", "wbr"};
  if (!inline_tags.contains(tag)) page.text += '\n';
}

void on_start(void* context, const xmlChar* name, const xmlChar** attributes) {
  Page& page = *static_cast<Page*>(context);
  bool hides = view(name) == "script" || view(name) == "style" || view(name) == "template";
  for (; attributes != nullptr && *attributes != nullptr; attributes += 2) {
    hides = hides || view(*attributes) == "hidden";
  }
  if (++page.depth > kDeepest) xmlStopParser(page.parser);
  if (hides && page.hidden_from == 0) page.hidden_from = page.depth;
  end_word_unless_inline(page, view(name));
}

void on_end(void* context, const xmlChar* name) {
  Page& page = *static_cast<Page*>(context);
  if (page.hidden_from == page.depth) page.hidden_from = 0;
  if (page.depth > 0 && page.depth <= kDeepest) --page.depth;
  end_word_unless_inline(page, view(name));
}

void on_text(void* context, const xmlChar* text, int size) {
  Page& page = *static_cast<Page*>(context);
  if (page.hidden_from != 0) return;
  page.text.append(reinterpret_cast<const char*>(text), static_cast<std::size_t>(size));
}

/// The length of the longest Latin-1 entity name that `text` starts with, or 0.
std::size_t old_entity_length(std::string_view text) {
  for (std::size_t length = std::min<std::size_t>(text.size(), 6); length >= 2; --length) {
    const std::string name(text.substr(0, length));
    const htmlEntityDesc* entity = htmlEntityLookup(reinterpret_cast<const xmlChar*>(name.c_str()));
    if (entity != nullptr && entity->value < 256 && name == entity->name) return length;
  }
  return 0;
}

/// Browsers read "&nbsp" without its semicolon, and "<![if]>" as a comment. Mail is full of both,
/// and libxml2 before 2.14 takes them for text. It would also stop at a zero byte.
std::string as_browsers_read(std::string_view html) {
  std::string tidy;
  for (std::size_t i = 0; i < html.size(); ++i) {
    tidy += html[i] == '\0' ? ' ' : html[i];
    const std::string_view rest = html.substr(i + 1);
    if (html[i] == '<' && rest.starts_with('!') && !rest.starts_with("!--")) tidy += "?x ";
    if (html[i] != '&' || rest.substr(0, 10).find(';') < rest.substr(0, 10).find_first_of(" &<"))
      continue;
    if (const std::size_t length = old_entity_length(rest); length > 0) {
      tidy.append(rest.substr(0, length)) += ';';
      i += length;
    }
  }
  return tidy;
}

}  // namespace

bool looks_like_html(std::string_view text) {
  const std::string start = ascii_lower(trimmed(text).substr(0, 14));
  return start.starts_with("<!doctype html") || start.starts_with("<html");
}

std::string declared_charset(std::string_view bytes) {
  const std::string start = ascii_lower(bytes.substr(0, 1024));
  const std::size_t key = start.find("charset=", start.find("<meta"));
  if (key == std::string::npos) return "";
  const std::size_t begin = std::min(start.size(), start.find_first_not_of("\"' ", key + 8));
  const std::string name = start.substr(begin, start.find_first_of("\"' ;/>", begin) - begin);
  // A page that says UTF-8 and is, needs no help; one that says so and is not, needs a guess.
  return name.starts_with("utf") ? "" : encoding_for_label(name);
}

std::string visible_text(std::string_view utf8) {
  if (utf8.empty()) return "";
  const std::string html = as_browsers_read(utf8);
  xmlInitParser();
  const std::unique_ptr<htmlParserCtxt, void (*)(htmlParserCtxtPtr)> parser(htmlNewParserCtxt(),
                                                                            htmlFreeParserCtxt);
  if (!parser) throw Error("libxml2 cannot start");
  Page page{parser.get()};
  // Callbacks in place of a tree, and none for errors: real pages are full of those.
  *parser->sax = htmlSAXHandler{};
  parser->sax->startElement = on_start;
  parser->sax->endElement = on_end;
  parser->sax->characters = on_text;
  parser->sax->ignorableWhitespace = on_text;
  parser->userData = &page;
  xmlFreeDoc(htmlCtxtReadMemory(parser.get(), html.data(), static_cast<int>(html.size()), nullptr,
                                "UTF-8",
                                HTML_PARSE_RECOVER | HTML_PARSE_NONET | HTML_PARSE_IGNORE_ENC |
                                    HTML_PARSE_NOERROR | HTML_PARSE_NOWARNING | XML_PARSE_HUGE));
  if (page.depth > kDeepest)
    throw Error(concat("its HTML is nested more than ", kDeepest, " deep"));
  return decode_labelled(page.text, "utf-8", "").utf8;
}

}  // namespace espcks::documents
