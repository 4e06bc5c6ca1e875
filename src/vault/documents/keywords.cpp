#include "vault/documents/keywords.hpp"

#include <unicode/normalizer2.h>
#include <unicode/uchar.h>
#include <unicode/unistr.h>
#include <unicode/uscript.h>

#include <algorithm>
#include <unordered_set>

#include "espcks/error.hpp"
#include "scheme/crypto/hash.hpp"
#include "support/text.hpp"
#include "tools/common/unicode/encoding.hpp"
#include "vault/client/sealing.hpp"

namespace espcks::documents {
namespace {

constexpr std::size_t kLongestWord = 128;
/// Normalising sorts a run of marks, in quadratic time.
constexpr std::size_t kLongestRunOfMarks = 128;
constexpr UChar32 kZeroWidthSpace = 0x200B;

enum class Use : std::uint8_t { document, query };

bool has_category(UChar32 c, std::uint32_t mask) {
  return ((1U << static_cast<unsigned>(u_charType(c))) & mask) != 0;
}

bool is_mark(UChar32 c) { return has_category(c, U_GC_M_MASK); }
bool is_letter_or_digit(UChar32 c) { return has_category(c, U_GC_L_MASK | U_GC_N_MASK); }

/// Soft hyphens and joiners vanish in folding. A zero-width space is there to split.
bool is_invisible_in_word(UChar32 c) {
  return c != kZeroWidthSpace && u_hasBinaryProperty(c, UCHAR_DEFAULT_IGNORABLE_CODE_POINT) != 0;
}

bool is_latin(UChar32 c) { return uscript_hasScript(c, USCRIPT_LATIN) != 0; }

bool is_written_without_spaces(UChar32 c) {
  constexpr std::array kScripts{USCRIPT_HAN,  USCRIPT_HIRAGANA, USCRIPT_KATAKANA, USCRIPT_HANGUL,
                                USCRIPT_THAI, USCRIPT_LAO,      USCRIPT_KHMER,    USCRIPT_MYANMAR};
  return c >= 0x0E00 && std::ranges::any_of(kScripts, [c](UScriptCode script) {
           return uscript_hasScript(c, script) != 0;
         });
}

/// Latin letters whose accent or ligature Unicode does not decompose.
const char16_t* plain_spelling(UChar32 c) {
  switch (c) {
    case U'æ': return u"ae";
    case U'œ': return u"oe";
    case U'þ': return u"th";
    case U'ð':
    case U'đ': return u"d";
    case U'ħ': return u"h";
    case U'ı': return u"i";
    case U'ł': return u"l";
    case U'ø': return u"o";
    case U'ŧ': return u"t";
    default: return nullptr;
  }
}

/// Arabic letters that keyboards give for one another.
UChar32 as_typed(UChar32 c) {
  switch (c) {
    case 0x671: return 0x627;  // alef with wasla
    case 0x6A9: return 0x643;  // Persian kaf
    case 0x6CC: return 0x64A;  // Persian yeh
    default: return c;
  }
}

/// Whether people type `base` without `mark`, so that version 2 of the rule drops it.
bool is_left_out(UChar32 mark, UChar32 base) {
  constexpr UChar32 kGrave = 0x300;
  constexpr UChar32 kAcute = 0x301;
  constexpr UChar32 kDiaeresis = 0x308;
  constexpr UChar32 kHamzaAbove = 0x654;
  constexpr UChar32 kWaw = 0x648;
  constexpr UChar32 kYeh = 0x64A;
  const auto is_in = [base](UScriptCode script) { return uscript_hasScript(base, script) != 0; };
  if (is_in(USCRIPT_CYRILLIC)) {  // stress, and ё; but й, ї, ў, ѓ and ќ are letters
    return mark == kGrave || (mark == kAcute && base != U'г' && base != U'к') ||
           (mark == kDiaeresis && base == U'е');
  }
  if (is_in(USCRIPT_ARABIC)) return mark != kHamzaAbove || (base != kWaw && base != kYeh);
  return is_in(USCRIPT_GREEK) || is_in(USCRIPT_HEBREW) || is_in(USCRIPT_SYRIAC);
}

void for_each_character(const icu::UnicodeString& text, const auto& visit) {
  for (std::int32_t i = 0; i < text.length(); i = text.moveIndex32(i, 1)) visit(text.char32At(i));
}

const icu::Normalizer2* normaliser(const icu::Normalizer2* (*get)(UErrorCode&)) {
  UErrorCode status = U_ZERO_ERROR;
  const icu::Normalizer2* instance = get(status);
  if (U_FAILURE(status) != 0) throw Error(concat("ICU has no data: ", u_errorName(status)));
  return instance;
}

icu::UnicodeString folded(icu::UnicodeString run, std::uint8_t rule) {
  static const auto* const casefold = normaliser(icu::Normalizer2::getNFKCCasefoldInstance);
  static const auto* const nfd = normaliser(icu::Normalizer2::getNFDInstance);
  static const auto* const nfc = normaliser(icu::Normalizer2::getNFCInstance);
  constexpr UChar32 kIotaSubscript = 0x345;  // folding would make it a letter
  constexpr UChar32 kTatweel = 0x640;

  UErrorCode status = U_ZERO_ERROR;
  icu::UnicodeString plain;
  if (rule >= 2) {
    for_each_character(nfd->normalize(run, status), [&](UChar32 c) {
      if (c != kIotaSubscript && c != kTatweel) plain.append(as_typed(c));
    });
    run = std::exchange(plain, {});
  }
  UChar32 base = ' ';
  for_each_character(nfd->normalize(casefold->normalize(run, status), status), [&](UChar32 c) {
    if (!is_mark(c)) base = c;
    if (is_mark(c) && (base < 0x80 || is_latin(base) || !is_letter_or_digit(base))) return;
    if (is_mark(c) && rule >= 2 && is_left_out(c, base)) return;
    if (const char16_t* spelling = plain_spelling(c)) {
      plain.append(icu::UnicodeString(spelling));
    } else {
      plain.append(c);
    }
  });
  return nfc->normalize(plain, status);
}

/// Saved terminal output has these inside its words: ESC [ 1 ; 31 m.
std::size_t colour_code_length(std::string_view text, std::uint8_t rule) {
  if (!text.starts_with("\x1b[")) return 0;
  const std::size_t end = text.find_first_not_of(rule >= 2 ? "0123456789;:?" : "0123456789;", 2);
  const std::string_view finals = rule >= 2 ? "mKABCDGHJhl" : "mK";
  return end != text.npos && finals.find(text[end]) != finals.npos ? end + 1 : 0;
}

class Collector {
 public:
  Collector(Use use, std::uint8_t rule) : use_(use), rule_(rule) {}

  std::vector<std::string> collect(std::string_view utf8) {
    std::string chunk;
    bool is_ascii = true;
    const auto finish_chunk = [&] {
      is_ascii ? add(chunk) : split_unicode(chunk);
      if (is_ascii) last_unspaced_ = 0;
      is_wrapped_ = false;
      chunk.clear();
      is_ascii = true;
    };
    // ASCII needs no tables, and is most of most text.
    for (std::size_t i = 0; i < utf8.size(); ++i) {
      const char c = utf8[i];
      if (const std::size_t length = c == '\x1b' ? colour_code_length(utf8.substr(i), rule_) : 0;
          length > 0) {
        i += length - 1;
        continue;
      }
      const bool is_high = static_cast<unsigned char>(c) >= 0x80;
      if (is_high) is_ascii = false;
      if (is_high || (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9')) {
        chunk += c;
      } else if (c >= 'A' && c <= 'Z') {
        chunk += static_cast<char>(c - 'A' + 'a');
      } else {
        if (!chunk.empty()) finish_chunk();
        pass_over(c);
      }
    }
    finish_chunk();
    std::vector<std::string> sorted(words_.begin(), words_.end());
    std::ranges::sort(sorted);
    return sorted;
  }

 private:
  /// A line may be wrapped inside a word that has no spaces, and the next be indented or quoted.
  void pass_over(char separator) {
    if (last_unspaced_ == 0) return;
    is_wrapped_ = is_wrapped_ || separator == '\n' || separator == '\r';
    if (std::string_view(" \t\r\n>#*/").find(separator) == std::string_view::npos)
      last_unspaced_ = 0;
  }

  void add(const std::string& word) {
    if (words_.size() > vault::kMaxKeywords) return;
    if (word.size() > kLongestWord) {
      words_.insert("#" + to_hex(crypto::sha256(bytes_of(word))));
    } else if (!word.empty()) {
      words_.insert(word);
    }
  }

  void add(const icu::UnicodeString& word) {
    std::string utf8;
    add(word.toUTF8String(utf8));
  }

  // Split before folding too, or "Acme™" would become the one word "acmetm".
  void split_unicode(const std::string& chunk) {
    icu::UnicodeString runs;
    icu::UnicodeString
        other_reading;  // a footnote's number ends a word, and a zero-width space need not
    std::size_t marks = 0;
    UChar32 previous = 0;
    for_each_character(icu::UnicodeString::fromUTF8(chunk), [&](UChar32 c) {
      const bool is_attached = is_mark(c) || is_invisible_in_word(c);
      marks = is_attached || c == U'ﾞ' || c == U'ﾟ' ? marks + 1 : 0;
      if (marks > kLongestRunOfMarks) return;
      // Text from a PDF has these in place of the characters that they look like.
      const bool is_radical = rule_ >= 2 && ublock_getCode(c) == UBLOCK_KANGXI_RADICALS;
      const UChar32 kept = is_letter_or_digit(c) || is_attached || is_radical ? c : ' ';
      runs.append(kept);
      if (c != kZeroWidthSpace || !is_written_without_spaces(std::exchange(previous, 0))) {
        other_reading.append(has_category(c, U_GC_NO_MASK) || c == U'ʼ' ? ' ' : kept);
        previous = marks > 0 ? previous : c;
      }
    });
    if (use_ == Use::document && rule_ >= 2 && other_reading != runs)
      runs.append(u' ').append(other_reading);
    icu::UnicodeString word;
    std::vector<UChar32> unspaced;
    UChar32 before_break = is_wrapped_ && use_ == Use::document && rule_ >= 2 ? last_unspaced_ : 0;
    const auto take = [&](UChar32 c) {
      const bool is_word = is_letter_or_digit(c) || is_mark(c);
      const bool is_unspaced = is_word && is_written_without_spaces(c);
      if (!is_unspaced) add_pairs(std::exchange(unspaced, {}));
      if (!is_word || is_unspaced) add(std::exchange(word, {}));
      if (is_unspaced && before_break != 0) unspaced.push_back(before_break);
      if (is_unspaced) unspaced.push_back(c);
      if (is_word && !is_unspaced) word.append(c);
      if (is_word) before_break = 0;
    };
    for_each_character(folded(runs, rule_), take);
    last_unspaced_ = unspaced.empty() ? 0 : unspaced.back();
    take(' ');
  }

  void add_pairs(const std::vector<UChar32>& run) {
    for (std::size_t i = 0; i < run.size(); ++i) {
      if (use_ == Use::document || run.size() == 1) add(icu::UnicodeString(run[i]));
      if (i > 0) add(icu::UnicodeString(run[i - 1]).append(run[i]));
    }
  }

  Use use_;
  std::uint8_t rule_;
  UChar32 last_unspaced_ = 0;  // if only blanks have come since
  bool is_wrapped_ = false;
  std::unordered_set<std::string> words_;
};

}  // namespace

std::vector<std::string> keywords_of(std::string_view utf8, std::uint8_t rule) {
  return Collector(Use::document, rule).collect(utf8);
}

std::vector<std::string> query_keywords(std::string_view utf8, std::uint8_t rule) {
  if (!is_utf8(utf8)) throw Error("the query is not UTF-8; check the terminal's encoding");
  auto keywords = Collector(Use::query, rule).collect(utf8);
  if (keywords.empty()) throw Error("the query has no usable word: it needs a letter or a digit");
  return keywords;
}

bool loses_symbol(std::string_view term, std::uint8_t rule) {
  // Unicode counts these as punctuation, and the accents that serve as apostrophes as symbols.
  constexpr std::u32string_view kSigns = U"#%&§¶‰‱′″٪＃％＆";
  bool is_lost = term.starts_with('@') || term.ends_with('@');
  for_each_character(icu::UnicodeString::fromUTF8(std::string(term)), [&](UChar32 c) {
    const bool is_symbol = has_category(c, U_GC_SM_MASK | U_GC_SC_MASK | U_GC_SO_MASK) ||
                           kSigns.find(static_cast<char32_t>(c)) != kSigns.npos;
    std::string alone;
    if (is_symbol && keywords_of(icu::UnicodeString(c).toUTF8String(alone), rule).empty())
      is_lost = true;
  });
  return is_lost;
}

}  // namespace espcks::documents
