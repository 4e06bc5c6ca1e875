#include "tests/helpers/machine.hpp"

#include <gtest/gtest.h>

#include "tests/helpers/reports.hpp"

namespace espcks::audit {
namespace {

using scheme::Profile;

TEST(Machine, RepairedIsRightOnEveryHistoryInMemory) {
  EXPECT_TRUE(testing::holds_on_histories(
      {}, [](const Workload& workload) { testing::check_machine(workload, Profile::repaired); }));
}

TEST(Machine, PaperIsRightUnderItsPreconditionInMemory) {
  EXPECT_TRUE(testing::holds_on_histories(
      {.keeps_precondition = true},
      [](const Workload& workload) { testing::check_machine(workload, Profile::paper); }));
}

TEST(Machine, PaperWithoutItsPreconditionShrinksToAWorkloadThatTheAuditReplays) {
  const testing::TemporaryFolder folder;
  const Path before = std::filesystem::current_path();
  std::filesystem::current_path(folder / "");
  const auto machine = [] { testing::check_machine(*testing::any_history(), Profile::paper); };
  const auto result = rc::detail::checkTestable(
      machine, rc::detail::TestMetadata(), rc::detail::TestParams{.seed = 1, .maxSuccess = 5000});
  std::filesystem::current_path(before);
  ASSERT_TRUE(result.is<rc::detail::FailureResult>());
  const Workload shrunk = workload_from(read_file(folder / "failure-paper.txt", 65536));
  EXPECT_LE(shrunk.size(), 4U);
  const Report report = audit_workload(shrunk, Profile::paper, {});
  EXPECT_EQ(report.failures.at(0).kind, audit::FindingKind::wrong_answer);
}

}  // namespace
}  // namespace espcks::audit
