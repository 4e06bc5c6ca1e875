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

void check_on_disk(Profile profile, bool keeps_precondition) {
  const testing::TemporaryFolder folder;
  store::FolderStore disk(folder / "server");
  check_machine(profile, keeps_precondition, &disk);
}

RC_GTEST_PROP(Machine, RepairedIsRightOnEveryHistoryOnDisk, ()) {
  check_on_disk(Profile::repaired, false);
}

RC_GTEST_PROP(Machine, PaperIsRightUnderItsPreconditionOnDisk, ()) {
  check_on_disk(Profile::paper, true);
}

// Each call opens the folder anew, so this covers the owner's stored state too.
RC_GTEST_PROP(Vault, AgreesWithThePlaintextModel, ()) {
  const testing::TemporaryFolder folder;
  const Vault vault = Vault::create(folder / "vault");
  Model model;
  for (int left = *rc::gen::inRange(1, 8); left > 0; --left) {
    const std::string name = draw_name("d", 3);
    if (*rc::gen::element(0, 1, 2) == 0) {
      RC_ASSERT(vault.remove(name) == (model.documents.erase(name) == 1));
    } else {
      const WordSet& words = model.documents[name] = draw_words(3);
      vault.add({{name, {words.begin(), words.end()}, concat("body ", left)}});
      RC_ASSERT(vault.get(name).has_value());
    }
    const WordSet query = draw_words(3);
    RC_ASSERT(std::ranges::equal(vault.search({query.begin(), query.end()}), model.search(query)));
  }
}

}  // namespace
}  // namespace espcks::audit
