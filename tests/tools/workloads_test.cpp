#include "scheme/crypto/seeded_random.hpp"
#include "tests/helpers/expect.hpp"
#include "tests/helpers/reports.hpp"
#include "tools/workloads/reader.hpp"
#include "tools/workloads/sampling.hpp"

namespace espcks::audit {
namespace {

TEST(Workload, AnErrorNamesItsLine) {
  const auto failure = [](const char* text) {
    return testing::error_of([&] { parse_workload(text); });
  };
  EXPECT_HAS(failure("# note\n\nput 1 a"), "line 3: unknown step \"put\"");
  EXPECT_HAS(failure("add 1 # a"), "line 1: add takes an id and at least one word");
  EXPECT_HAS(failure("commit\nsearch"), "line 2: the query has no word");
  EXPECT_HAS(failure("commit now"), "line 1: commit takes nothing");
  EXPECT_EQ(format_workload(parse_workload(" add\t007\u00a0c# é #x")), "add 007 c# é\n");
}

TEST(Findings, RepairedStaysWithinTheCorrectedFunctionOnEveryShippedWorkload) {
  const Path folder = testing::source_path("spec/workloads");
  int audited = 0;
  for (const auto& file : std::filesystem::recursive_directory_iterator(folder)) {
    if (!file.is_regular_file()) continue;
    const Workload workload = parse_workload(read_file(file, kMaxWorkloadBytes));
    const Report report = audit_workload(workload, scheme::Profile::repaired, {});
    EXPECT_EQ(evidence_of(report.findings()), "") << file;
    EXPECT_TRUE(report.was_simulated);
    ++audited;
  }
  EXPECT_GE(audited, 25);
}

Workload workload_with(std::size_t batch_pairs) {
  std::vector<Document> documents(40);
  for (std::size_t i = 0; i < documents.size(); ++i) {
    documents[i] = {concat("d", i), {"all", concat("half", i % 2), concat("third", i % 3)}};
  }
  crypto::SeededRandom random(1);
  return add_search_edit_search(documents, {{"third0", "half0"}}, random, batch_pairs);
}

TEST(Workload, SplittingACorpusIntoBatchesChangesNoStepAndGivesNoFinding) {
  Workload split = workload_with(12);
  const Report report = audit_workload(split, scheme::Profile::repaired, {.seed = 1});
  EXPECT_EQ(report.history().batches.size(),
            10U + 2U);  // 40 documents are added and 8 changed, 4 at a time
  EXPECT_TRUE(report.was_simulated);
  EXPECT_TRUE(report.failures.empty());
  std::erase(split, Step{});
  EXPECT_TRUE(split == workload_with(SIZE_MAX));
}

}  // namespace
}  // namespace espcks::audit
