// Facts that no observer would state, too: a judge that confirms everything would pass any run.
#include "leakage/compare.hpp"

#include "leakage/answers.hpp"
#include "leakage/evidence.hpp"
#include "tests/helpers/expect.hpp"
#include "tests/helpers/reports.hpp"

namespace espcks::audit {
namespace {

using namespace fact;

class Judged : public ::testing::Test {
 protected:
  /// T if it is true, P if the paper's function gives it, and C if the corrected one does.
  std::string verdict(const Fact& fact) {
    const auto [is_true, in_paper, in_corrected] = judge(fact, index, allowed);
    return concat(is_true ? "T" : "", in_paper ? "P" : "", in_corrected ? "C" : "");
  }
  std::string behind(const Fact& fact) const { return plaintext_of(fact, index); }

  const History history = make_history(workload_from(R"(
      add 1 s x y
      add 2 s x
      add 3 x y
      add 4 y
      search s x y      # 0, with the rows add 1 and add 2
      add 2 y
      del 1 s x y
      add 5 z
      search s x        # 1, with the row del 1 too
      search s y        # 2
      search z never    # 3
      search nor        # 4
      search x z        # 5, with the row add 5
      add 1 s
      search s          # 6)"),
                                       UpdatePolicy::as_written);
  const PlainIndex index{history};
  Comparison allowed = what_is_allowed(index);
};

TEST_F(Judged, Sizes) {
  EXPECT_EQ(verdict(BatchSize{1, 8}), "TC");
  EXPECT_EQ(verdict(BatchSize{2, 5}), "TC");
  EXPECT_EQ(verdict(BatchSize{2, 8}), "");
  EXPECT_EQ(verdict(VocabularySize{1, 3}), "TC");
  EXPECT_EQ(verdict(VocabularySize{2, 4}), "TC");
  EXPECT_EQ(verdict(VocabularySize{2, 3}), "");
  EXPECT_EQ(verdict(QuerySize{0, 3}), "TPC");
  EXPECT_EQ(verdict(QuerySize{5, 2}), "TC");
  EXPECT_EQ(verdict(QuerySize{5, 3}), "");
}

TEST_F(Judged, AFiltersLoadMayBeOffByThreeQuartersOfItsRoot) {
  for (std::size_t load = 0; load < 20; ++load) {
    EXPECT_EQ(verdict(FilterLoad{1, load}), load >= 6 && load <= 10 ? "T" : "");
    EXPECT_EQ(verdict(FilterLoad{3, load}), load >= 11 && load <= 15 ? "T" : "");
  }
}

TEST(Judgement, AFiltersLoadOnTheBoundIsTrue) {
  const History history = make_history(
      workload_from("add 1 a b c d e f g h\nadd 2 a b c d e f g h"), UpdatePolicy::as_written);
  const PlainIndex index(history);
  EXPECT_TRUE(judge(FilterLoad{1, 16 + 3}, index, what_is_allowed(index)).is_true);
}

TEST(Judgement, BothFunctionsGiveTheLengthOfAPaddedC) {
  const History history =
      make_history(workload_from("add 1 a\nadd 2 a"), scheme::Profile::repaired, 5);
  const PlainIndex index(history);
  const Judgement judged = judge(VocabularySize{1, 2}, index, what_is_allowed(index));
  EXPECT_TRUE(judged.is_true && judged.in_paper && judged.in_corrected);
}

TEST_F(Judged, Rows) {
  EXPECT_EQ(verdict(RowMatches{{0, 0}}), "TPC");
  EXPECT_EQ(verdict(RowMatches{{0, 1}}), "");
  EXPECT_EQ(verdict(RowMatches{{1, 0}}), "TC");
  EXPECT_EQ(verdict(RowMatches{{6, 2}}), "TC");  // a deletion, of an id that came back
  EXPECT_EQ(verdict(XTermsHeld{{0, 1}, 1}), "T");
  EXPECT_EQ(verdict(XTermsHeld{{0, 1}, 2}), "");
  EXPECT_EQ(verdict(LaterAdded{{0, 1}, 2}), "T");
  EXPECT_EQ(verdict(LaterAdded{{0, 0}, 2}), "");
  EXPECT_EQ(verdict(LaterAdded{{5, 0}, 3}), "");
  EXPECT_EQ(verdict(RowsKeepOrder{}), "T");
}

TEST_F(Judged, Keywords) {
  EXPECT_EQ(verdict(AbsentTerms{3, 1}), "TC");
  EXPECT_EQ(verdict(AbsentTerms{3, 2}), "");
  EXPECT_EQ(verdict(AbsentTerms{4, 1}), "TPC");
  EXPECT_EQ(verdict(SharedTerms{2, 1, 1}), "TPC");
  EXPECT_EQ(verdict(SharedTerms{2, 1, 2}), "");
  EXPECT_EQ(verdict(SharedTerms{5, 1, 1}), "TC");
  EXPECT_EQ(verdict(SharedTerms{1, 0, 2}), "T");
  EXPECT_EQ(verdict(SharedTerms{4, 3, 1}), "");
  allowed.searches[1].allowed.corrected.overtaken.push_back(
      {1, allowed.searches[0].allowed.corrected.terms});
  EXPECT_EQ(verdict(SharedTerms{1, 0, 2}), "TC");
}

TEST_F(Judged, CrossTags) {
  EXPECT_EQ(verdict(SameCrossTag{{1, 0}, {0, 0}}), "TC");
  EXPECT_EQ(verdict(SameCrossTag{{1, 1}, {0, 0}}), "");  // another id
  EXPECT_EQ(verdict(SameCrossTag{{1, 2}, {0, 0}}), "");  // another op
  EXPECT_EQ(verdict(SameCrossTag{{2, 0}, {1, 0}}), "");  // another x-term
}

TEST_F(Judged, EvidenceNamesTheDocumentAndTheWords) {
  EXPECT_EQ(behind(XTermsHeld{{0, 1}}), R"(document "2" has "x" and lacks "y")");
  EXPECT_EQ(behind(XTermsHeld{{1, 0}}), R"(document "1" once had "x")");
  EXPECT_EQ(behind(XTermsHeld{{1, 2}}), R"(the deletion from document "1" has "x")");
  EXPECT_EQ(behind(LaterAdded{{0, 1}, 2}), R"(document "2" gains "y")");
  EXPECT_EQ(behind(SameCrossTag{{0, 0}, {1, 0}}), R"(document "1" is tested again for "x")");
  EXPECT_EQ(behind(RowMatches{{1, 0}}), R"(document "1" had "s", "x")");
  EXPECT_EQ(behind(RowMatches{{1, 2}}), R"(the deletion from document "1" has "s", "x")");
  EXPECT_EQ(behind(SharedTerms{2, 1}), R"(both have "s")");
  EXPECT_EQ(behind(AbsentTerms{3}), R"(no document ever had "never")");
  EXPECT_EQ(behind(QuerySize{3}), R"(it is for "never", "z")");
}

TEST(Evidence, ListsFiveWordsAtMost) {
  const History history = make_history(workload_from("add 1 a b c d e f g\nsearch a b c d e f g"),
                                       UpdatePolicy::as_written);
  const PlainIndex index(history);
  for (const Fact& about : std::vector<Fact>{QuerySize{}, RowMatches{}, SharedTerms{}})
    EXPECT_HAS(plaintext_of(about, index), R"("e" and 2 more)");
  EXPECT_HAS(x_terms_of(index, {0, 0}), R"("f" and 1 more)");
  EXPECT_HAS(wrong_answer(history, 0, {}).evidence, R"("e" and 2 more)");
}

TEST(Evidence, KeepsBothEndsOfALongNameAndCutsNoCharacter) {
  const std::string a(50, 'a');
  const std::string z(50, 'z');
  EXPECT_EQ(in_quotes(a + "123" + z), concat("\"", a, "123", z, "\""));
  EXPECT_EQ(in_quotes(a + "1234" + z), concat("\"", a, "...", z, "\""));
  const std::string wide = "\U0001F601";  // four bytes, and each cut falls before the last
  EXPECT_EQ(in_quotes(a.substr(3) + wide + wide + z.substr(1)),
            concat("\"", a.substr(3), "...", wide, z.substr(1), "\""));
  const auto stray = [](std::size_t size) { return std::string(size, '\x80'); };
  EXPECT_EQ(in_quotes(stray(200)), concat("\"", with_invisibles_shown(stray(47)), "...",
                                          with_invisibles_shown(stray(53)), "\""));
}

TEST(Renumber, NumbersLabelsByRoundThenPresenceAndCrossTagsByRow) {
  using Search = CorrectedLeakage::Search;
  std::vector<Search> searches{{.overtaken = {{.terms = {{2, false}, {3, true}}}},
                                .terms = {{0, false}, {1, true}},
                                .rows = {{.cross_tags = {1}}, {.cross_tags = {0}}}}};
  renumber(searches);
  EXPECT_EQ(searches[0], (Search{.overtaken = {{.terms = {{0, true}, {1, false}}}},
                                 .terms = {{2, true}, {3, false}},
                                 .rows = {{.cross_tags = {0}}, {.cross_tags = {1}}}}));
}

}  // namespace
}  // namespace espcks::audit
