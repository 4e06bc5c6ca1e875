#include "tests/helpers/machine.hpp"

#include <gtest/gtest.h>

#include <rapidcheck/gtest.h>

#include "espcks/vault.hpp"
#include "support/text.hpp"
#include "tests/helpers/helpers.hpp"
#include "vault/store/folder_store.hpp"

namespace espcks::audit {
namespace {

using scheme::Profile;

bool is_right_on_disk(Profile profile) {
  const testing::HistoryShape shape{.keeps_precondition = profile == Profile::paper};
  return testing::holds_on_histories(shape, [&](const Workload& workload) {
    const testing::TemporaryFolder folder;
    store::FolderStore disk(folder / "server");
    testing::check_machine(workload, profile, &disk);
  });
}

TEST(Machine, RepairedIsRightOnEveryHistoryOnDisk) {
  EXPECT_TRUE(is_right_on_disk(Profile::repaired));
}

TEST(Machine, PaperIsRightUnderItsPreconditionOnDisk) {
  EXPECT_TRUE(is_right_on_disk(Profile::paper));
}

// Each call opens the folder anew, so this covers the owner's stored state too.
RC_GTEST_PROP(Vault, AgreesWithThePlaintextModel, ()) {
  const testing::TemporaryFolder folder;
  const Vault vault = Vault::create(folder / "vault");
  testing::PlaintextModel model;
  std::map<std::string, std::string> bodies;
  for (const Step& step : *rc::gen::scale(0.25, testing::any_history({.is_small = true}))) {
    model.apply(step);
    if (step.kind == StepKind::search) {
      RC_ASSERT(std::ranges::equal(vault.search(step.words), model.search(step.words)));
    } else if (model.documents.contains(step.id)) {
      const auto& words = model.documents.at(step.id);
      bodies[step.id] = *rc::gen::arbitrary<std::string>();
      vault.add({{step.id, {words.begin(), words.end()}, bodies[step.id]}});
      RC_ASSERT(vault.get(step.id) == bodies[step.id]);
    } else if (step.is_change()) {
      RC_ASSERT(vault.remove(step.id) == (bodies.erase(step.id) == 1));
      RC_ASSERT(!vault.get(step.id));
    }
  }
  for (const auto& [name, body] : bodies) RC_ASSERT(vault.get(name) == body);
}

}  // namespace
}  // namespace espcks::audit
