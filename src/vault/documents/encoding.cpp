#include "vault/documents/encoding.hpp"

#include <unicode/normalizer2.h>
#include <unicode/ucnv.h>
#include <unicode/ucsdet.h>
#include <unicode/unistr.h>
#include <unicode/ustring.h>

#include <algorithm>
#include <array>
#include <map>

#include "espcks/error.hpp"
#include "scheme/base/text.hpp"

namespace espcks::documents {
namespace {

constexpr std::size_t kSampleBytes = 65536;
/// Valid UTF-8 stays text until zeros follow half its bytes, as they do in a wider encoding.
constexpr double kStrayZero = 1.0 / 16;

std::int32_t length_of(std::string_view text) { return static_cast<std::int32_t>(text.size()); }

bool failed(UErrorCode status) { return U_FAILURE(status) != 0; }

bool is_high(char c) { return static_cast<unsigned char>(c) >= 0x80; }

bool is_control(char c) { return static_cast<unsigned char>(c) < 0x20; }

icu::LocalUConverterPointer open_converter(const std::string& encoding) {
  UErrorCode status = U_ZERO_ERROR;
  return icu::LocalUConverterPointer(ucnv_open(encoding.c_str(), &status));
}

enum class Faults : std::uint8_t { refuse, replace };

std::optional<std::string> convert(std::string_view bytes, const std::string& encoding,
                                   Faults faults) {
  const auto converter = open_converter(encoding);
  if (converter.getAlias() == nullptr) return std::nullopt;
  // ICU refuses two shifts in a row, which is what joined pieces of Japanese mail have.
  std::string joined;
  if (encoding.find("2022") != std::string::npos) {
    bytes = joined = replaced(replaced(bytes, "\x1b(B\x1b", "\x1b"), "\x1b(J\x1b", "\x1b");
  }
  UErrorCode status = U_ZERO_ERROR;
  if (faults == Faults::refuse) {
    ucnv_setToUCallBack(converter.getAlias(), UCNV_TO_U_CALLBACK_STOP, nullptr, nullptr, nullptr,
                        &status);
  }
  const icu::UnicodeString text(bytes.data(), length_of(bytes), converter.getAlias(), status);
  if (failed(status)) return std::nullopt;
  std::string utf8;
  return text.toUTF8String(utf8);
}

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

bool has_japanese_escapes(std::string_view bytes) {
  return bytes.find("\x1b$B") != std::string_view::npos ||
         bytes.find("\x1b$@") != std::string_view::npos;
}

std::string guess_code_page(std::string_view bytes) {
  if (has_japanese_escapes(bytes)) return "ISO-2022-JP";
  if (is_mostly_utf8(bytes)) return "UTF-8";
  UErrorCode status = U_ZERO_ERROR;
  const icu::LocalUCharsetDetectorPointer detector(ucsdet_open(&status));
  const std::string_view sample = bytes.substr(0, kSampleBytes);
  ucsdet_setText(detector.getAlias(), sample.data(), length_of(sample), &status);
  const UCharsetMatch* match = ucsdet_detect(detector.getAlias(), &status);
  constexpr const char* kWestern = "windows-1252";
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

std::string convert_as_told(std::string_view bytes, const std::string& encoding) {
  auto utf8 = convert(bytes, encoding, Faults::refuse);
  if (!utf8) throw Error(concat("it is not valid ", encoding));
  return std::move(*utf8);
}

std::optional<Text> decode(std::string_view bytes, const std::string& encoding) {
  UErrorCode status = U_ZERO_ERROR;
  std::int32_t mark = 0;
  const char* marked = ucnv_detectUnicodeSignature(bytes.data(), length_of(bytes), &mark, &status);
  // ICU also knows marks, such as UTF-7's "+/v8", that are likelier to be ordinary text.
  if (marked != nullptr && std::string_view(marked).starts_with("UTF-") && bytes[0] != '+') {
    const std::string_view rest = bytes.substr(static_cast<std::size_t>(mark));
    if (auto utf8 = convert(rest, marked, Faults::refuse)) return Text{std::move(*utf8), ""};
    return Text{convert(rest, marked, Faults::replace).value_or(""), concat("damaged ", marked)};
  }
  const std::string utf16 = guess_utf16(bytes);
  const bool is_valid = utf16.empty() && is_utf8(bytes);
  const bool is_binary = !utf16.empty() || looks_binary(bytes, is_valid ? kStrayZero : 1);
  if (is_valid && !is_binary && !has_japanese_escapes(bytes)) return Text{std::string(bytes), ""};
  if (!encoding.empty()) {
    if (is_binary && ucnv_getMinCharSize(open_converter(encoding).getAlias()) == 1) return {};
    return Text{convert_as_told(bytes, encoding), ""};
  }
  if (is_binary) {
    auto utf8 = utf16.empty() ? std::nullopt : convert(bytes, utf16, Faults::refuse);
    return utf8 ? std::optional(Text{std::move(*utf8), utf16}) : std::nullopt;
  }
  if (is_valid && std::ranges::any_of(bytes, is_high)) return Text{std::string(bytes), ""};
  const std::string guess = guess_code_page(bytes);
  return Text{convert(bytes, guess, Faults::replace).value_or(""), guess};
}

}  // namespace

std::optional<Text> decode_text(std::string_view bytes, const std::string& encoding) {
  std::optional<Text> text = bytes.empty() ? Text{} : decode(bytes, encoding);
  if (!text || looks_binary(text->utf8, kStrayZero)) return std::nullopt;
  text->utf8 = with_plain_line_ends(std::move(text->utf8));
  return text;
}

void require_known_encoding(const std::string& encoding) {
  if (open_converter(encoding).getAlias() == nullptr) {
    throw Error(concat("unknown encoding ", encoding, "; try a name such as windows-1252"));
  }
}

std::string encoding_for_label(const std::string& label) {
  // Text under these labels is mostly in a superset of what they name.
  static const std::map<std::string, std::string> meant{{"iso-8859-1", "windows-1252"},
                                                        {"latin1", "windows-1252"},
                                                        {"iso8859-1", "windows-1252"},
                                                        {"iso-8859-9", "windows-1254"},
                                                        {"gb2312", "GB18030"},
                                                        {"gbk", "GB18030"},
                                                        {"euc-kr", "windows-949"},
                                                        {"ks_c_5601-1987", "windows-949"},
                                                        {"us-ascii", ""},
                                                        {"ascii", ""},
                                                        {"", ""}};
  const std::string name = ascii_lower(trimmed(label));
  if (const auto found = meant.find(name); found != meant.end()) return found->second;
  // ICU would take a comma or a slash as options, or as a path to its data.
  const bool is_plain =
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_:") == std::string::npos;
  return is_plain && open_converter(name).getAlias() != nullptr ? name : "";
}

Text decode_labelled(std::string_view bytes, const std::string& label,
                     const std::string& encoding) {
  // Other encodings are hardly ever valid UTF-8 by chance, and labels are often wrong.
  const bool is_valid = is_utf8(bytes);
  if (bytes.empty() || (is_valid && std::ranges::any_of(bytes, is_high)))
    return {std::string(bytes), ""};
  const std::string named =
      has_japanese_escapes(bytes) ? "ISO-2022-JP-2" : encoding_for_label(label);
  for (const std::string& candidate : {named, is_valid ? "UTF-8" : encoding}) {
    auto utf8 = candidate.empty() ? std::nullopt : convert(bytes, candidate, Faults::refuse);
    if (utf8) return {std::move(*utf8), ""};
  }
  const std::string guess = named.empty() || named == "utf-8" ? guess_code_page(bytes) : named;
  return {convert(bytes, guess, Faults::replace).value_or(""), guess};
}

bool is_utf8(std::string_view bytes) {
  UErrorCode status = U_ZERO_ERROR;
  u_strFromUTF8(nullptr, 0, nullptr, bytes.data(), length_of(bytes), &status);
  return status != U_INVALID_CHAR_FOUND;
}

std::string to_nfc(std::string_view utf8) {
  UErrorCode status = U_ZERO_ERROR;
  std::string composed;
  icu::StringByteSink<std::string> sink(&composed);
  const icu::Normalizer2* nfc = icu::Normalizer2::getNFCInstance(status);
  if (!failed(status)) nfc->normalizeUTF8(0, {utf8.data(), length_of(utf8)}, sink, nullptr, status);
  if (failed(status)) throw Error(concat("ICU cannot normalise text: ", u_errorName(status)));
  return composed;
}

std::string guess_warning(std::string_view name, std::string_view guess) {
  return concat(name, ": read as ", guess, ", which is a guess; settle it with --encoding NAME");
}

}  // namespace espcks::documents
