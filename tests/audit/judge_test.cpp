// Facts that no observer would state, too: a judge that confirms everything would pass any run.
#include "audit/checks/judge.hpp"

#include "audit/checks/evidence.hpp"
#include "audit/checks/wrong_answer.hpp"
#include "scheme/base/text.hpp"
#include "tests/support/expect.hpp"

namespace espcks::audit {
namespace {

/// A fact is what it is about, its step and row, and the other step and row.
Fact with(Fact fact, std::size_t value) {
  fact.value = value;
  return fact;
}

class Judged : public ::testing::Test {
 protected:
  using enum Fact::About;

  /// T if it is true, P if the paper's function gives it, and C if the corrected one does.
  std::string verdict(const Fact& fact) {
    const auto [is_true, in_paper, in_corrected] = judge(fact);
    return concat(is_true ? "T" : "", in_paper ? "P" : "", in_corrected ? "C" : "");
  }
  std::string behind(const Fact& fact) const { return plaintext_of(fact, index); }

  const History history = make_history(parse_workload(R"(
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
                                       Layer::as_written);
  const PlainIndex index{history};
  const PaperLeakage paper = paper_leakage(index);
  CorrectedLeakage corrected = corrected_leakage(index);
  Judge judge{index, paper, corrected};
};

TEST_F(Judged, Sizes) {
  EXPECT_EQ(verdict(with({triples, 1}, 8)), "TC");
  EXPECT_EQ(verdict(with({triples, 2}, 5)), "TC");
  EXPECT_EQ(verdict(with({triples, 2}, 8)), "");
  EXPECT_EQ(verdict(with({vocabulary, 1}, 3)), "TC");
  EXPECT_EQ(verdict(with({vocabulary, 2}, 4)), "TC");
  EXPECT_EQ(verdict(with({vocabulary, 2}, 3)), "");
  EXPECT_EQ(verdict(with({terms, 0}, 3)), "TPC");
  EXPECT_EQ(verdict(with({terms, 5}, 2)), "TC");
  EXPECT_EQ(verdict(with({terms, 5}, 3)), "");
}

TEST_F(Judged, AFiltersLoadMayBeOffByThreeQuartersOfItsRoot) {
  for (std::size_t load = 0; load < 20; ++load) {
    EXPECT_EQ(verdict(with({filter_load, 1}, load)), load >= 6 && load <= 10 ? "T" : "");
    EXPECT_EQ(verdict(with({filter_load, 3}, load)), load >= 11 && load <= 15 ? "T" : "");
  }
}

TEST_F(Judged, Rows) {
  EXPECT_EQ(verdict({row_matches, 0, 0}), "TPC");
  EXPECT_EQ(verdict({row_matches, 0, 1}), "");
  EXPECT_EQ(verdict({row_matches, 1, 0}), "TC");
  EXPECT_EQ(verdict({row_matches, 6, 2}), "TC");  // a deletion, of an id that came back
  EXPECT_EQ(verdict(with({x_terms_held, 0, 1}, 1)), "T");
  EXPECT_EQ(verdict(with({x_terms_held, 0, 1}, 2)), "");
  EXPECT_EQ(verdict(with({later_added, 0, 1}, 2)), "T");
  EXPECT_EQ(verdict(with({later_added, 0, 0}, 2)), "");
  EXPECT_EQ(verdict(with({later_added, 5, 0}, 3)), "");
}

TEST_F(Judged, Keywords) {
  EXPECT_EQ(verdict(with({absent_terms, 3}, 1)), "TC");
  EXPECT_EQ(verdict(with({absent_terms, 3}, 2)), "");
  EXPECT_EQ(verdict(with({absent_terms, 4}, 1)), "TPC");
  EXPECT_EQ(verdict(with({shared_terms, 2, 0, 1}, 1)), "TPC");
  EXPECT_EQ(verdict(with({shared_terms, 2, 0, 1}, 2)), "");
  EXPECT_EQ(verdict(with({shared_terms, 5, 0, 1}, 1)), "TC");
  EXPECT_EQ(verdict(with({shared_terms, 1, 0, 0}, 2)), "T");
  EXPECT_EQ(verdict(with({shared_terms, 4, 0, 3}, 1)), "");
  corrected.searches[1].overtaken.push_back({1, corrected.searches[0].terms});
  EXPECT_EQ(verdict(with({shared_terms, 1, 0, 0}, 2)), "TC");
}

TEST_F(Judged, CrossTags) {
  EXPECT_EQ(verdict({same_cross_tag, 1, 0, 0, 0}), "TC");
  EXPECT_EQ(verdict({same_cross_tag, 1, 1, 0, 0}), "");  // another id
  EXPECT_EQ(verdict({same_cross_tag, 1, 2, 0, 0}), "");  // another op
  EXPECT_EQ(verdict({same_cross_tag, 2, 0, 1, 0}), "");  // another x-term
}

TEST_F(Judged, EvidenceNamesTheDocumentAndTheWords) {
  EXPECT_EQ(behind({x_terms_held, 0, 1}), R"(document "2" has "x" and lacks "y")");
  EXPECT_EQ(behind({x_terms_held, 1, 0}), R"(document "1" once had "x")");
  EXPECT_EQ(behind({x_terms_held, 1, 2}), R"(the deletion from document "1" has "x")");
  EXPECT_EQ(behind(with({later_added, 0, 1}, 2)), R"(document "2" gains "y")");
  EXPECT_EQ(behind({same_cross_tag, 0, 0, 1, 0}), R"(document "1" is tested again for "x")");
  EXPECT_EQ(behind({row_matches, 1, 0}), R"(document "1" had "s", "x")");
  EXPECT_EQ(behind({row_matches, 1, 2}), R"(the deletion from document "1" has "s", "x")");
  EXPECT_EQ(behind({shared_terms, 2, 0, 1}), R"(both have "s")");
  EXPECT_EQ(behind({absent_terms, 3}), R"(no document ever had "never")");
  EXPECT_EQ(behind({terms, 3}), R"(it is for "never", "z")");
}

TEST(Evidence, ListsFiveWordsAtMost) {
  const History history =
      make_history(parse_workload("add 1 a b c d e f g\nsearch a b c d e f g"), Layer::as_written);
  const PlainIndex index(history);
  for (const auto about : {Fact::About::terms, Fact::About::row_matches, Fact::About::shared_terms})
    EXPECT_HAS(plaintext_of({about}, index), R"("e" and 2 more)");
  EXPECT_HAS(x_terms_of(index, 0, 0), R"("f" and 1 more)");
  EXPECT_HAS(wrong_answer(index, 0, {}, {}).evidence, R"("e" and 2 more)");
}

TEST(Evidence, AWrongAnswerHasItsDocumentsLastUpdates) {
  const History history = make_history(
      parse_workload("add 2 s\nadd 1 s\ncommit\ndel 1 s\nadd 1 s\ndel 1 s\ncommit\nadd 1 s\n"
                     "add 3 x x x x x x\nsearch s x"),
      Layer::as_written);
  const PlainIndex index(history);
  std::vector<SeenRow> rows(6);
  rows[3].matches = true;
  const Finding finding = wrong_answer(index, 0, {history.batches[0][1].id}, rows);
  EXPECT_EQ(finding.evidence,
            R"(search 1 returns the document "1", which does not match; it is for "s", "x")");
  std::string drawn;
  for (const Strip& strip : finding.pictures.at(0).strips) {
    drawn += strip.label;
    for (const auto& box : strip.boxes)
      drawn += concat(box.is_telling ? " *[" : " [", box.text, "]");
  }
  EXPECT_EQ(drawn, R"(the s-term "s" *[del in batch 2: no match] [add in batch 2: match])"
                   R"( *[del in batch 2: no match] [add in batch 3: no match]"x" [none])");
  EXPECT_EQ(wrong_answer(index, 0, {history.batches[0][0].id}, {})
                .pictures.at(0)
                .strips.at(0)
                .boxes.at(0)
                .text,
            "add in batch 1");
  EXPECT_HAS(wrong_answer(index, 0, {scheme::Id{{9}}}, {}).evidence, "an id that was never added");
}

}  // namespace
}  // namespace espcks::audit
