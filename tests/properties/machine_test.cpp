#include "tests/helpers/machine.hpp"

#include <gtest/gtest.h>

#include <rapidcheck/gtest.h>

#include "tests/helpers/reports.hpp"

namespace espcks::audit {
namespace {

using scheme::Profile;

RC_GTEST_PROP(Machine, RepairedIsRightOnEveryHistoryInMemory, ()) {
  check_machine(Profile::repaired, false);
}

RC_GTEST_PROP(Machine, PaperIsRightUnderItsPreconditionInMemory, ()) {
  check_machine(Profile::paper, true);
}

TEST(Machine, PaperWithoutItsPreconditionShrinksToAWorkloadThatTheAuditReplays) {
  const testing::TemporaryFolder folder;
  const Path before = std::filesystem::current_path();
  std::filesystem::current_path(folder / "");
  const auto machine = [] { check_machine(Profile::paper, false); };
  const auto result = rc::detail::checkTestable(
      machine, rc::detail::TestMetadata(), rc::detail::TestParams{.seed = 1, .maxSuccess = 5000});
  std::filesystem::current_path(before);
  ASSERT_TRUE(result.is<rc::detail::FailureResult>());
  const Workload shrunk = workload_from(read_file(folder / "failure-paper.txt", 65536));
  EXPECT_LE(shrunk.size(), 6U);
  const Report report = audit_workload(shrunk, Profile::paper, {});
  EXPECT_EQ(report.failures.at(0).kind, audit::FindingKind::wrong_answer);
}

}  // namespace
}  // namespace espcks::audit
