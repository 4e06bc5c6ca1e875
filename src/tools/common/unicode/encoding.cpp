#include "tools/common/unicode/encoding.hpp"

#include <unicode/normalizer2.h>
#include <unicode/ucnv.h>
#include <unicode/ucsdet.h>
#include <unicode/unistr.h>
#include <unicode/ustring.h>

#include <algorithm>
#include <array>

#include "espcks/error.hpp"
#include "support/text.hpp"
#include "tools/common/unicode/charsets.hpp"

namespace espcks {
namespace {

constexpr std::size_t kSampleBytes = 65536;
/// Valid UTF-8 stays text until zeros follow half its bytes, as they do in a wider encoding.
constexpr double kStrayZero = 1.0 / 16;

std::int32_t length_of(std::string_view text) { return static_cast<std::int32_t>(text.size()); }

bool failed(UErrorCode status) { return U_FAILURE(status) != 0; }

bool is_high(char c) { return static_cast<unsigned char>(c) >= 0x80; }

bool is_control(char c) { return static_cast<unsigned char>(c) < 0x20; }

/// UTF-8 with a stray byte, or cut inside a character.
bool is_mostly_utf8(std::string_view bytes) {
  const auto text = icu::UnicodeString::fromUTF8({bytes.data(), length_of(bytes)});
  int balance = 0;
  for (std::int32_t i = 0; i < text.length(); ++i) {
    if (text[i] >= 0x80) balance += text[i] == 0xFFFD ? -2 : 1;
  }
  return balance >= 0;
}

/// Text has few control codes besides white space, escape and the end-of-file mark of DOS. A run
/// of zero bytes, as a crash leaves in a log, counts as `zero_weight` of those.
bool looks_binary(std::string_view text, double zero_weight) {
  constexpr std::string_view kUsual = "\a\b\t\n\v\f\r\x1a\x1b";
  double odd = 0;
  std::size_t others = 0;
  for (std::size_t i = 0; i < text.size() && others < kSampleBytes; ++i) {
    if (text[i] == '\0') {
      odd += i == 0 || text[i - 1] != '\0' ? zero_weight : 0;
      continue;
    }
    ++others;
    odd += is_control(text[i]) && kUsual.find(text[i]) == std::string_view::npos ? 1 : 0;
  }
  return odd * 32 > static_cast<double>(others);
}

/// Without a mark, UTF-16 shows by the side on which its zero bytes fall. In an alphabet, nearly
/// all the bytes on that side are small. Chinese has none of the blanks of 8-bit text.
std::string guess_utf16(std::string_view bytes) {
  const std::string_view sample = bytes.substr(0, kSampleBytes);
  std::array<std::size_t, 2> zeros{};
  std::array<std::size_t, 2> small{};
  std::size_t blanks = 0;
  for (std::size_t i = 0; i < sample.size(); ++i) {
    zeros.at(i % 2) += sample[i] == '\0' ? 1U : 0U;
    small.at(i % 2) += is_control(sample[i]) ? 1U : 0U;
    blanks += sample[i] == ' ' || sample[i] == '\n' ? 1U : 0U;
  }
  const std::size_t side = zeros[1] > zeros[0] ? 1 : 0;
  if (zeros[0] + zeros[1] < 2 || zeros.at(side) <= 2 * zeros.at(1 - side)) return "";
  const bool is_alphabet = small.at(side) * 4 > sample.size();
  const bool is_unspaced = blanks < zeros.at(side) + sample.size() / 20 + 1;
  if (!is_alphabet && (!is_unspaced || is_mostly_utf8(sample))) return "";
  return side == 1 ? "UTF-16LE" : "UTF-16BE";
}

/// The 7-bit encodings of Japanese and Korean name themselves with an escape sequence.
std::string announced_encoding(std::string_view bytes) {
  const auto has = [&](const char* escape) { return bytes.find(escape) != bytes.npos; };
  if (has("\x1b$B") || has("\x1b$@")) return "ISO-2022-JP-2";
  return has("\x1b$)C") ? "ISO-2022-KR" : "";
}

std::string guess_code_page(std::string_view bytes) {
  if (is_mostly_utf8(bytes)) return "UTF-8";
  UErrorCode status = U_ZERO_ERROR;
  const icu::LocalUCharsetDetectorPointer detector(ucsdet_open(&status));
  const std::string_view sample = bytes.substr(0, kSampleBytes);
  ucsdet_setText(detector.getAlias(), sample.data(), length_of(sample), &status);
  const UCharsetMatch* match = ucsdet_detect(detector.getAlias(), &status);
  if (match == nullptr) return kWestern;
  const std::string name = ucsdet_getName(match, &status);
  // The detector is often wrong about text that is nearly all ASCII, which is mostly Western.
  const auto high = static_cast<std::size_t>(std::ranges::count_if(sample, is_high));
  const int needed = high * 5 > sample.size() ? 20 : 60;
  const bool is_unlikely = name == "ISO-8859-1" || name.starts_with("IBM42") ||
                           name.starts_with("UTF-16") || name.starts_with("UTF-32");
  return is_unlikely || ucsdet_getConfidence(match, &status) < needed ? kWestern : name;
}

std::string with_plain_line_ends(std::string text) {
  std::size_t used = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\r' && i + 1 < text.size() && text[i + 1] == '\n') continue;
    text[used++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(used);
  return text;
}

std::string read_as(std::string_view bytes, const std::string& encoding) {
  return to_utf8(bytes, encoding, Faults::replace).value_or("");
}

/// A file may be binary, or not in the encoding that the user names. Mail is read come what may.
enum class Origin : std::uint8_t { file, mail };

std::optional<Text> decode_marked(std::string_view bytes) {
  UErrorCode status = U_ZERO_ERROR;
  std::int32_t mark = 0;
  const char* marked = ucnv_detectUnicodeSignature(bytes.data(), length_of(bytes), &mark, &status);
  // ICU also knows marks, such as UTF-7's "+/v8", that are likelier to be ordinary text.
  if (marked == nullptr || !std::string_view(marked).starts_with("UTF-") || bytes[0] == '+')
    return std::nullopt;
  const std::string_view rest = bytes.substr(static_cast<std::size_t>(mark));
  if (auto utf8 = to_utf8(rest, marked, Faults::refuse)) return Text{std::move(*utf8), ""};
  return Text{read_as(rest, marked), concat("damaged ", marked)};
}

std::optional<Text> decode_as_told(std::string_view bytes, const std::string& encoding,
                                   Origin origin) {
  if (auto utf8 = to_utf8(bytes, encoding, Faults::refuse)) return Text{std::move(*utf8), ""};
  if (origin == Origin::file && !encoding.empty())
    throw Error(concat("it is not valid ", encoding));
  return std::nullopt;
}

/// "UTF-16" is little-endian on the web and big-endian in mail's own standard, so it may be both.
std::string wide_readings(std::string_view bytes, const std::string& named,
                          const std::string& shown) {
  const bool lacks_order = named == "UTF-16" || named == "UTF-32";
  const std::string first = lacks_order ? named + "LE" : named;
  const std::string second = lacks_order && shown.empty() ? named + "BE" : shown;
  return concat(read_as(bytes, first), second == first ? "" : ".\n" + read_as(bytes, second));
}

Text decode_narrow(std::string_view bytes, const std::string& named, const std::string& encoding,
                   Origin origin) {
  if (auto utf8 = to_utf8(bytes, named, Faults::refuse)) return {std::move(*utf8), ""};
  if (auto text = decode_as_told(bytes, encoding, origin)) return std::move(*text);
  // These two are the defaults of many programs, whatever they write.
  if (named != "UTF-8" && named != kAscii) {
    if (auto utf8 = to_utf8(bytes, named, Faults::replace)) return {std::move(*utf8), named};
  }
  const std::string guess = guess_code_page(bytes);
  const bool is_western_too = named == kAscii && guess != kWestern;  // as a browser reads it
  return {read_as(bytes, guess) + (is_western_too ? ".\n" + read_as(bytes, kWestern) : ""), guess};
}

/// The rules of spec/documents.md, for files, pages and mail alike. Nothing means a binary file.
std::optional<Text> decode(std::string_view bytes, const std::string& label,
                           const std::string& encoding, Origin origin) {
  if (bytes.empty()) return Text{};
  if (auto text = decode_marked(bytes)) return text;
  const std::string utf16 = guess_utf16(bytes);
  const std::string announced = announced_encoding(bytes);
  const bool is_valid = utf16.empty() && is_utf8(bytes);
  const bool is_ascii = std::ranges::none_of(bytes, is_high);
  const bool has_shifts = is_ascii && announced == "ISO-2022-KR";  // which are control codes
  const bool is_narrow =
      utf16.empty() && (has_shifts || !looks_binary(bytes, is_valid ? kStrayZero : 1));
  // Other encodings are hardly ever valid UTF-8 by chance, and labels are often wrong.
  if (is_valid && !is_ascii && (is_narrow || origin == Origin::mail))
    return Text{std::string(bytes), ""};
  const std::string named = encoding_for_label(label);
  if (is_wide(named)) {
    const auto narrow = is_narrow ? decode(bytes, "", encoding, origin) : std::nullopt;
    return Text{wide_readings(bytes, named, utf16) + (narrow ? ".\n" + narrow->utf8 : ""), ""};
  }
  if (!is_narrow && is_wide(encoding)) {
    const bool lacks_order = !utf16.empty() && encoding_for_label(encoding) == "UTF-16";
    if (auto text = decode_as_told(bytes, lacks_order ? utf16 : encoding, origin)) return text;
  }
  const Faults faults = origin == Origin::file ? Faults::refuse : Faults::replace;
  if (auto utf8 = to_utf8(bytes, utf16, faults)) return Text{std::move(*utf8), utf16};
  if (!is_narrow && origin == Origin::file) return std::nullopt;
  if (is_valid && announced.empty() && named.empty()) return Text{std::string(bytes), ""};
  return decode_narrow(bytes, announced.empty() ? named : announced, is_valid ? "UTF-8" : encoding,
                       origin);
}

std::string normalised(std::string_view utf8, const icu::Normalizer2* (*get)(UErrorCode&)) {
  UErrorCode status = U_ZERO_ERROR;
  std::string normal;
  icu::StringByteSink<std::string> sink(&normal);
  const icu::Normalizer2* form = get(status);
  if (!failed(status))
    form->normalizeUTF8(0, {utf8.data(), length_of(utf8)}, sink, nullptr, status);
  if (failed(status)) throw Error(concat("ICU cannot normalise text: ", u_errorName(status)));
  return normal;
}

}  // namespace

std::optional<Text> decode_text(std::string_view bytes, const std::string& encoding,
                                const std::string& label) {
  std::optional<Text> text = decode(bytes, label, encoding, Origin::file);
  if (!text || looks_binary(text->utf8, kStrayZero)) return std::nullopt;
  text->utf8 = with_plain_line_ends(std::move(text->utf8));
  return text;
}

Text decode_labelled(std::string_view bytes, const std::string& label,
                     const std::string& encoding) {
  Text text = decode(bytes, label, encoding, Origin::mail).value_or(Text{});
  text.utf8 = with_plain_line_ends(std::move(text.utf8));
  return text;
}

bool is_utf8(std::string_view bytes) {
  UErrorCode status = U_ZERO_ERROR;
  u_strFromUTF8(nullptr, 0, nullptr, bytes.data(), length_of(bytes), &status);
  return status != U_INVALID_CHAR_FOUND;
}

std::string to_nfc(std::string_view utf8) {
  return normalised(utf8, icu::Normalizer2::getNFCInstance);
}

std::string to_nfd(std::string_view utf8) {
  return normalised(utf8, icu::Normalizer2::getNFDInstance);
}

std::string guess_warning(std::string_view name, std::string_view guess) {
  return concat(name, ": read as ", guess, ", which is a guess; settle it with --encoding NAME");
}

}  // namespace espcks
