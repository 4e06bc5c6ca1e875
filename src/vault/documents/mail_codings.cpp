#include "vault/documents/mail_codings.hpp"

#include <glib.h>

#include <algorithm>
#include <optional>

#include "support/text.hpp"

namespace espcks::documents {
namespace {

/// GLib goes on after padding, and skips what is not base64.
std::string from_base64(std::string_view text) {
  const std::string padded = concat(text, "==");
  std::string bytes(padded.size(), '\0');
  gint state = 0;
  guint saved = 0;
  bytes.resize(g_base64_decode_step(padded.data(), padded.size(),
                                    reinterpret_cast<guchar*>(bytes.data()), &state, &saved));
  return bytes;
}

struct EncodedWord {
  std::string charset;
  bool is_base64 = false;
  std::string_view payload;
};

/// Takes =?charset?b?payload?= from the start of `text`. One that was cut off ends with the text.
std::optional<EncodedWord> take_encoded_word(std::string_view& text) {
  const std::size_t mark = text.substr(0, 64).find('?', 2);
  const std::string coding = ascii_lower(text.substr(std::min(mark, text.size()), 3));
  if (coding != "?b?" && coding != "?q?") return std::nullopt;
  const std::string_view charset = text.substr(2, mark - 2);
  text.remove_prefix(mark + 3);
  const std::string_view payload = text.substr(0, text.find("?="));
  text.remove_prefix(std::min(payload.size() + 2, text.size()));
  return EncodedWord{ascii_lower(charset.substr(0, charset.find('*'))), coding == "?b?", payload};
}

std::size_t quote_depth(std::string_view line) {
  return std::min(line.size(), line.find_first_not_of('>'));
}

}  // namespace

std::string from_escapes(std::string_view text, char escape) {
  std::string bytes;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const int high =
        i + 2 < text.size() && text[i] == escape ? g_ascii_xdigit_value(text[i + 1]) : -1;
    const int low = high < 0 ? -1 : g_ascii_xdigit_value(text[i + 2]);
    bytes += low >= 0 ? static_cast<char>(16 * high + low) : text[i] == '_' ? ' ' : text[i];
    if (low >= 0) i += 2;
  }
  return bytes;
}

std::vector<Labelled> split_header(std::string_view raw) {
  std::vector<Labelled> runs(1);
  while (!raw.empty()) {
    const std::string_view plain = raw.substr(0, raw.find("=?"));
    raw.remove_prefix(plain.size());
    const auto word = take_encoded_word(raw);
    // Blanks between two encoded words are no part of the text, and a character may span both.
    const bool is_joined = word && !runs.back().charset.empty() && trimmed(plain).empty();
    if (!is_joined && !runs.back().charset.empty()) runs.emplace_back();
    if (!is_joined) runs.back().bytes += plain;
    if (!word) {
      runs.back().bytes += raw.substr(0, 2);
      raw.remove_prefix(std::min<std::size_t>(raw.size(), 2));
      continue;
    }
    if (runs.back().charset != word->charset) runs.push_back({"", word->charset});
    runs.back().bytes +=
        word->is_base64 ? from_base64(word->payload) : from_escapes(word->payload, '=');
  }
  return runs;
}

std::string unfolded(std::string_view text) {
  std::string joined;
  while (!text.empty()) {
    std::string_view line = take_line(text);
    const bool goes_on = text.starts_with(' ') || text.starts_with('\t');
    if (goes_on) text.remove_prefix(1);
    if (line.ends_with('\r')) line.remove_suffix(1);
    joined.append(line).append(goes_on || text.empty() ? "" : "\n");
  }
  return joined;
}

std::string with_words_unfolded(std::string_view raw) {
  std::string joined;
  for (std::size_t begin = raw.find("=?"); begin != raw.npos; begin = raw.find("=?")) {
    std::size_t end = begin + 2;
    for (const char* mark : {"?", "?", "?="}) end = std::min(raw.find(mark, end), raw.size()) + 1;
    joined += raw.substr(0, begin);
    for (std::string_view word = raw.substr(begin, end + 1 - begin); !word.empty();)
      joined += trimmed(take_line(word));
    raw.remove_prefix(std::min(end + 1, raw.size()));
  }
  return joined.append(raw);
}

std::string take_base64(std::string_view& body) {
  const std::string_view whole = body;
  for (std::string_view rest = body; !rest.empty(); body = rest) {
    const std::string_view line = trimmed(take_line(rest));
    if (line.starts_with('-') || (!line.empty() && (line[0] & 0x80) != 0) ||
        line.substr(0, 40).find_first_of(" _<:.,") != std::string_view::npos)
      break;
  }
  return from_base64(whole.substr(0, whole.size() - body.size()));
}

std::string unwrapped(std::string_view text) {
  std::string joined;
  while (!text.empty()) {
    std::string_view line = take_line(text);
    const std::size_t depth = quote_depth(line);
    line.remove_prefix(depth);
    if (line.starts_with(' ')) line.remove_prefix(1);
    const bool goes_on = line.ends_with(' ') && quote_depth(text) == depth;
    joined.append(line.substr(0, line.size() - (goes_on ? 1 : 0))).append(goes_on ? "" : "\n");
  }
  return joined;
}

}  // namespace espcks::documents
