#include "leakage/answers.hpp"
#include "tests/helpers/expect.hpp"
#include "tests/helpers/reports.hpp"
#include "tools/report/finding_pictures.hpp"

namespace espcks::audit {
namespace {

TEST(Pictures, AWrongAnswerHasItsDocumentsLastUpdates) {
  const auto plaintext = std::make_shared<Plaintext>(make_history(
      workload_from("add 2 s\nadd 1 s\ncommit\ndel 1 s\nadd 1 s\ndel 1 s\ncommit\nadd 1 s\n"
                    "add 3 x x x x x x\nsearch s x"),
      UpdatePolicy::as_written));
  const History& history = plaintext->history;
  Report report{.plaintext = plaintext, .comparison = what_is_allowed(plaintext->index)};
  const Report unaligned = report;
  auto& rows = report.comparison.searches[0].seen.emplace().rows;
  rows.resize(6);
  rows[3].matches = true;
  const Finding finding = wrong_answer(history, 0, {history.batches[0][1].id});
  EXPECT_EQ(finding.evidence,
            R"(search 1 returns the document "1", which does not match; it is for "s", "x")");
  std::string drawn;
  const Pictures pictures = FindingPictures().of(finding, report);
  for (const PictureRow& row : pictures.at(0).rows) {
    drawn += row.label;
    for (const auto& box : row.boxes) drawn += concat(box.is_marked ? " *[" : " [", box.text, "]");
  }
  EXPECT_EQ(drawn, R"(the s-term "s" *[del in batch 2: no match] [add in batch 2: match])"
                   R"( *[del in batch 2: no match] [add in batch 3: no match]"x" [none])");
  EXPECT_EQ(FindingPictures()
                .of(wrong_answer(history, 0, {history.batches[0][0].id}), unaligned)
                .at(0)
                .rows.at(0)
                .boxes.at(0)
                .text,
            "add in batch 1");
  EXPECT_HAS(wrong_answer(history, 0, {scheme::Id{{9}}}).evidence, "an id that was never added");
}

}  // namespace
}  // namespace espcks::audit
