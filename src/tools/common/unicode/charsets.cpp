#include "tools/common/unicode/charsets.hpp"

#include <iconv.h>
#include <unicode/ucnv.h>
#include <unicode/unistr.h>

#include <map>
#include <memory>

#include "espcks/error.hpp"
#include "support/text.hpp"

namespace espcks {
namespace {

using Names = std::map<std::string, std::string>;

icu::LocalUConverterPointer open_converter(const std::string& encoding) {
  UErrorCode status = U_ZERO_ERROR;
  return icu::LocalUConverterPointer(encoding.empty() ? nullptr
                                                      : ucnv_open(encoding.c_str(), &status));
}

/// The one name that ICU has for all the aliases of an encoding, or "".
std::string icu_name(const std::string& alias) {
  UErrorCode status = U_ZERO_ERROR;
  const auto converter = open_converter(alias);
  return converter.getAlias() == nullptr ? "" : ucnv_getName(converter.getAlias(), &status);
}

/// Where the standard departs from ICU, mostly for a superset. A key stands for all its aliases.
Names by_icu_name() {
  const Names aliases{{"latin1", kWestern},      {"latin5", "windows-1254"},
                      {"gb2312", "GB18030"},     {"iso-8859-11", "windows-874"},
                      {"gb_2312-80", "GB18030"}, {"gbk", "GB18030"},
                      {"big5", "Big5-HKSCS"},    {"euc-kr", "windows-949"},
                      {"koi8-u", "KOI8-RU"},     {"ascii", kAscii},
                      {"utf-8", "UTF-8"},        {"utf-16", "UTF-16"},
                      {"utf-32", "UTF-32"},      {"utf-16le", "UTF-16LE"},
                      {"utf-16be", "UTF-16BE"}};
  Names names;
  for (const auto& [alias, meant] : aliases) names[icu_name(alias)] = meant;
  names.erase("");
  return names;
}

/// For an encoding in which every byte is a character.
std::optional<std::string> from_iconv(std::string_view bytes, const std::string& encoding) {
  iconv_t opened = ::iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(opened) == -1) return std::nullopt;
  const std::unique_ptr<std::remove_pointer_t<iconv_t>, int (*)(iconv_t)> converter(opened,
                                                                                    ::iconv_close);
  constexpr std::size_t kLongestCharacter = 4;
  std::string utf8(kLongestCharacter * bytes.size(), '\0');
  char* input = const_cast<char*>(bytes.data());  // iconv only reads it
  char* output = utf8.data();
  std::size_t unread = bytes.size();
  std::size_t room = utf8.size();
  if (unread > 0) ::iconv(converter.get(), &input, &unread, &output, &room);
  if (unread > 0) return std::nullopt;
  utf8.resize(utf8.size() - room);
  return utf8;
}

/// For a name from `--encoding` or a guess. Only the former may have ICU's options.
std::string resolved(const std::string& encoding) {
  const std::string meant = encoding_for_label(encoding);
  return meant.empty() ? encoding : meant;
}

}  // namespace

std::string encoding_for_label(std::string_view label) {
  static const Names unknown_to_icu{
      {"cn-big5", "Big5-HKSCS"},      {"csiso88596e", "ISO-8859-6"},
      {"csiso88596i", "ISO-8859-6"},  {"csiso88598e", "ISO-8859-8"},
      {"csiso88598i", "ISO-8859-8"},  {"dos-874", "windows-874"},
      {"iso-8859-16", "ISO-8859-16"}, {"koi", "KOI8-R"},
      {"koi8-ru", "KOI8-RU"},         {"logical", "ISO-8859-8"},
      {"unicodefeff", "UTF-16LE"},    {"unicodefffe", "UTF-16BE"},
      {"visual", "ISO-8859-8"},       {"x-mac-ukrainian", "x-mac-cyrillic"},
      {"x-user-defined", kAscii}};
  static const Names departures = by_icu_name();
  std::string name = ascii_lower(trimmed(label));
  if (unknown_to_icu.contains(name)) return unknown_to_icu.at(name);
  // ICU would take a comma or a slash as options, or as a path to its data.
  if (name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_:.") != name.npos) return "";
  const std::string known = icu_name(name);
  if (departures.contains(known)) return departures.at(known);
  return known.empty() ? "" : name;
}

void require_known_encoding(const std::string& encoding) {
  if (encoding_for_label(encoding).empty() && icu_name(encoding).empty()) {
    throw Error(concat("unknown encoding ", encoding, "; try a name such as windows-1252"));
  }
}

bool is_wide(const std::string& encoding) {
  const auto converter = open_converter(resolved(encoding));
  return converter.getAlias() != nullptr && ucnv_getMinCharSize(converter.getAlias()) > 1;
}

std::optional<std::string> to_utf8(std::string_view bytes, const std::string& encoding,
                                   Faults faults) {
  const std::string name = resolved(encoding);
  // ICU lacks these two.
  if (name == "ISO-8859-16" || name == "KOI8-RU") return from_iconv(bytes, name);
  const auto converter = open_converter(name);
  if (converter.getAlias() == nullptr) return std::nullopt;
  // ICU refuses two shifts in a row, which is what joined pieces of Japanese mail have.
  std::string joined;
  if (name.find("2022") != std::string::npos) {
    bytes = joined = replaced(replaced(bytes, "\x1b(B\x1b", "\x1b"), "\x1b(J\x1b", "\x1b");
  }
  UErrorCode status = U_ZERO_ERROR;
  if (faults == Faults::refuse) {
    ucnv_setToUCallBack(converter.getAlias(), UCNV_TO_U_CALLBACK_STOP, nullptr, nullptr, nullptr,
                        &status);
  }
  const icu::UnicodeString text(bytes.data(), static_cast<std::int32_t>(bytes.size()),
                                converter.getAlias(), status);
  if (U_FAILURE(status) != 0) return std::nullopt;
  std::string utf8;
  return text.toUTF8String(utf8);
}

}  // namespace espcks
