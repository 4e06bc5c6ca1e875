#include "support/text.hpp"

#include <gtest/gtest.h>

#include <unicode/uchar.h>
#include <unicode/unistr.h>

#include <map>

#include "espcks/error.hpp"
#include "tests/helpers/helpers.hpp"
#include "tools/common/unicode/charsets.hpp"
#include "tools/common/unicode/encoding.hpp"
#include "tools/workloads/reader.hpp"
#include "vault/documents/keywords.hpp"

namespace espcks::documents {
namespace {

using namespace std::string_literals;
using Words = std::vector<std::string>;

bool finds(std::string_view query, std::string_view text) {
  return std::ranges::includes(keywords_of(text), query_keywords(query));
}

TEST(Keywords, SplitAtAnythingButLettersAndDigits) {
  EXPECT_EQ(keywords_of("Smith-Jones <me@example.com>, snake_case x2 smith"),
            (Words{"case", "com", "example", "jones", "me", "smith", "snake", "x2"}));
  EXPECT_EQ(keywords_of("Acme™ l’été—vite\u00a0fait a\u200bb"),
            (Words{"a", "acme", "b", "ete", "fait", "l", "vite"}));
  EXPECT_EQ(keywords_of("\x1b[1;31merr\x1b[0mor"), Words{"error"});
  EXPECT_TRUE(finds("example.com", "me@example.com"));
}

TEST(Keywords, FoldCaseAndLatinAccents) {
  EXPECT_EQ(keywords_of("Café CAFE\u0301 ｃａｆｅ ca\u00adfe"), Words{"cafe"});
  EXPECT_EQ(keywords_of("Straße Łódź Søren Œuvre İzmir ﬁn"),
            (Words{"fin", "izmir", "lodz", "oeuvre", "soren", "strasse"}));
  EXPECT_EQ(keywords_of("ΟΔΟΣ οδος"), Words{"οδοσ"});
}

TEST(Keywords, KeepTheMarksOfOtherScripts) {
  EXPECT_EQ(keywords_of("Мои\u0306 мои"), (Words{"мои", "мой"}));
  EXPECT_EQ(keywords_of("हिन्दी"), Words{"हिन्दी"});
  EXPECT_FALSE(finds("が", "か"));
}

TEST(Keywords, Version2DropsTheMarksThatPeopleLeaveOut) {
  for (const auto& [typed, printed] :
       std::map<std::string, std::string>{{"καφες", "Καφές"},
                                          {"ΩΔΗ", "ᾠδή"},
                                          {"προιον", "προϊόν"},
                                          {"елка", "Ёлка"},
                                          {"يك", "یک"},
                                          {"日本", "⽇本"},
                                          {"red", "\x1b[38:5:1mred"},
                                          {"замок", "за\u0301мок"},
                                          {"كتاب", "كِتَـاب"},
                                          {"احمد", "أَحْمَد"},
                                          {"שלום", "שָׁלוֹם"},
                                          {"北京", "北\n京"},
                                          {"デー", "テ\u3099 \r\n> \u3000ー"}}) {
    EXPECT_TRUE(finds(typed, printed)) << typed;
    EXPECT_TRUE(finds(printed, typed)) << typed;
    EXPECT_FALSE(std::ranges::includes(keywords_of(printed, 1), query_keywords(typed, 1))) << typed;
  }
  for (const auto& [typed, other] :
       std::map<std::string, std::string>{{"мои", "мой"},
                                          {"іх", "їх"},
                                          {"ке", "ќе"},
                                          {"سول", "سؤل"},
                                          {"कल", "काल"},
                                          {"जरा", "ज़रा"},
                                          {"มา", "ม้า"},
                                          {"北京", "北。\n京 北 京 北\na京"}}) {
    EXPECT_FALSE(finds(typed, other)) << typed;
  }
}

TEST(Keywords, Version2ReadsADoubtfulBreakBothWays) {
  EXPECT_EQ(keywords_of("budget¹"), (Words{"budget", "budget1"}));
  EXPECT_TRUE(finds("ภาษาไทย", "ภาษา\u200bไทย"));
}

TEST(Keywords, FindAWordInsideAnUnspacedSentence) {
  EXPECT_EQ(query_keywords("東京都"), (Words{"京都", "東京"}));
  EXPECT_TRUE(finds("北京", "我住在北京市。"));
  EXPECT_TRUE(finds("猫", "吾輩は猫である"));
  EXPECT_TRUE(finds("データ", "このﾃﾞｰﾀベースはSQLで動く"));
  EXPECT_TRUE(finds("sql", "このデータベースはSQLで動く"));
  EXPECT_FALSE(finds("京北", "我住在北京市。"));
  EXPECT_TRUE(finds("東京都", "東京と京都"));  // the documented over-match
}

TEST(Keywords, AVeryLongWordStaysExact) {
  const std::string word(5000, 'a');
  EXPECT_TRUE(finds(word, word));
  EXPECT_FALSE(finds(word, word + "a"));
  EXPECT_EQ(keywords_of(word).at(0).size(), 65U);
}

TEST(Keywords, AQueryNeedsAWord) {
  EXPECT_THROW(query_keywords("?! — ☃"), Error);
  EXPECT_THROW(query_keywords("caf\xe9"), Error);
}

std::string decoded(const std::string& bytes, const std::string& encoding = {}) {
  const auto text = decode_text(bytes, encoding);
  if (!text) return "binary";
  return text->guess.empty() ? text->utf8 : concat(text->utf8, " (", text->guess, "?)");
}

TEST(Encoding, FollowsAMarkAndSaysWhenItGuesses) {
  EXPECT_EQ(decoded("\xef\xbb\xbf"
                    "é\r\nb\rc"),
            "é\nb\nc");
  EXPECT_EQ(decoded("\xff\xfe\xe9\0"s), "é");
  EXPECT_EQ(decoded("\xfe\xff\0\xe9"s), "é");
  EXPECT_EQ(decoded("\xff\xfe\0\0\xe9\0\0\0"s), "é");
  EXPECT_EQ(decoded("h\0\xe9\0"s), "hé (UTF-16LE?)");
  EXPECT_EQ(decoded("un caf\xe9 noir"), "un café noir (windows-1252?)");
  EXPECT_EQ(decoded("\xec\xe8\xf0", "windows-1251"), "мир");
  EXPECT_EQ(decoded("мир", "windows-1251"), "мир");
  EXPECT_EQ(decoded("+/v8 is text"), "+/v8 is text");
  EXPECT_EQ(decoded("é é \xff"), "é é \ufffd (UTF-8?)");
  EXPECT_EQ(decoded(std::string(40, 'a') + '\0'), std::string(40, 'a') + '\0');
  EXPECT_EQ(decoded(""), "");
}

TEST(Workload, SplitsAtWhatIcuCallsWhiteSpace) {
  for (UChar32 c = 1; c <= 0xFFFF; ++c) {
    if (c == '\n' || (c >= 0xD800 && c <= 0xDFFF)) continue;
    std::string line = "search a";
    icu::UnicodeString(c).append(u'b').toUTF8String(line);
    const bool is_space = u_isUWhiteSpace(c) || c == 0xFEFF;
    ASSERT_EQ(audit::parse_workload(line).at(0).words.size(), is_space ? 2U : 1U) << c;
  }
}

TEST(Workload, ComparesIdsAndWordsInNfc) {
  EXPECT_EQ(audit::format_workload(audit::parse_workload("add e\u0301 o\u0308", to_nfc)),
            "add é ö\n");
}

TEST(Encoding, TellsBinaryFromText) {
  EXPECT_EQ(decoded("\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\1"s), "binary");
  EXPECT_EQ(decoded(std::string(64, '\0'), "latin1"), "binary");
  EXPECT_THROW(decoded("\x81", "Shift_JIS"), Error);
  EXPECT_THROW(require_known_encoding("no-such"), Error);
}

}  // namespace
}  // namespace espcks::documents
