#include <gtest/gtest.h>

#include <rapidcheck/gtest.h>
#include <rapidcheck/state.h>

#include <fstream>
#include <map>

#include "espcks/audit/experiments/audit.hpp"
#include "espcks/audit/run/deployment.hpp"
#include "espcks/base/text.hpp"
#include "espcks/crypto/seeded_random.hpp"
#include "espcks/store/folder_store.hpp"
#include "espcks/vault.hpp"
#include "tests/support/helpers.hpp"

namespace espcks::audit {
namespace {

using scheme::Profile;
using Kind = Step::Kind;
using Words = std::set<std::string>;

/// The plaintext model. `retired` and `open` state the paper profile's precondition: an id gets
/// its words in one batch, loses them all at once, and is never used again.
struct Model {
  bool keeps_precondition = false;
  std::map<std::string, Words> documents;
  std::set<std::string> retired;
  std::set<std::string> open;

  [[nodiscard]] Names search(const Words& query) const {
    Names names;
    for (const auto& [name, words] : documents) {
      if (std::ranges::includes(words, query)) names.insert(name);
    }
    return names;
  }
};

/// The real parties, fed one workload step at a time.
class System {
 public:
  System(Profile profile, bool on_disk, std::uint64_t seed)
      : profile_(profile),
        random_(seed),
        disk_(folder_ / "server"),
        deployment_({.profile = profile, .capacity = 500, .store = on_disk ? &disk_ : nullptr},
                    random_) {}

  Names run(const Step& step) {
    workload_.push_back(step);
    if (step.kind == Kind::add || step.kind == Kind::del) return {};
    const History history = make_history(workload_, layer_of(profile_));
    for (; batches_sent_ < history.batches.size(); ++batches_sent_) {
      deployment_.update(history.batches[batches_sent_]);
    }
    if (step.kind == Kind::commit) return {};
    return history.names_of(deployment_.search({step.words.begin(), step.words.end()}));
  }

  void reopen() { deployment_.reconnect(); }

  /// Each failing run overwrites the file, so the shrunk one is what remains.
  [[nodiscard]] std::string save_workload() const {
    const Path path = std::filesystem::absolute(concat("failure-", name_of(profile_), ".txt"));
    std::ofstream(path) << format_workload(workload_);
    return concat("replay with: espcks audit --profile ", name_of(profile_), " --workload ",
                  path.string());
  }

 private:
  Profile profile_;
  crypto::SeededRandom random_;
  testing::TemporaryFolder folder_;
  store::FolderStore disk_;
  Deployment deployment_;
  Workload workload_;
  std::size_t batches_sent_ = 0;
};

// Names are drawn at full size, or short runs would use only the first.
std::string draw_name(const char* prefix, int count) {
  return concat(prefix, *rc::gen::resize(100, rc::gen::inRange(0, count)));
}

Words draw_words(int vocabulary) {
  Words words;
  for (int left = *rc::gen::element(1, 2, 3); left > 0; --left)
    words.insert(draw_name("w", vocabulary));
  return words;
}

struct StepCommand : rc::state::Command<Model, System> {
  StepCommand(Kind kind, std::string id, const Words& words)
      : step{kind, std::move(id), {words.begin(), words.end()}} {}

  void run(const Model& /*model*/, System& system) const override { system.run(step); }
  void show(std::ostream& out) const override { out << format_workload({step}); }

  Step step;
};

struct Add : StepCommand {
  explicit Add(const Model& model)
      : StepCommand(Kind::add, draw_name("d", model.keeps_precondition ? 12 : 4), draw_words(4)) {}

  void checkPreconditions(const Model& model) const override {
    const bool is_fresh = !model.documents.contains(step.id) && !model.retired.contains(step.id);
    RC_PRE(!model.keeps_precondition || is_fresh || model.open.contains(step.id));
  }
  void apply(Model& model) const override {
    model.documents[step.id].insert(step.words.begin(), step.words.end());
    model.open.insert(step.id);
  }
};

struct DeleteWords : StepCommand {
  DeleteWords() : StepCommand(Kind::del, draw_name("d", 4), draw_words(4)) {}

  void checkPreconditions(const Model& model) const override { RC_PRE(!model.keeps_precondition); }
  void apply(Model& model) const override {
    for (const std::string& word : step.words) model.documents[step.id].erase(word);
  }
};

struct DeleteDocument : StepCommand {
  explicit DeleteDocument(const Model& model) : StepCommand(Kind::del, "", {}) {
    RC_PRE(!model.documents.empty());
    const auto [name, words] = *rc::gen::elementOf(model.documents);
    step = {Kind::del, name, {words.begin(), words.end()}};
  }

  void checkPreconditions(const Model& model) const override {
    RC_PRE(!step.words.empty() && model.documents.contains(step.id));
    RC_PRE(std::ranges::equal(model.documents.at(step.id), step.words));
  }
  void apply(Model& model) const override {
    model.documents.erase(step.id);
    model.open.erase(step.id);
    model.retired.insert(step.id);
  }
};

struct Commit : StepCommand {
  Commit() : StepCommand(Kind::commit, "", {}) {}

  void apply(Model& model) const override { model.open.clear(); }
};

struct Search : StepCommand {
  Search() : StepCommand(Kind::search, "", draw_words(5)) {}

  void apply(Model& model) const override { model.open.clear(); }
  void run(const Model& model, System& system) const override {
    const Names answer = system.run(step);
    RC_TAG(answer.empty() ? "empty answer" : "some answer");
    if (answer != model.search({step.words.begin(), step.words.end()}))
      RC_FAIL(system.save_workload());
  }
};

struct Reopen : rc::state::Command<Model, System> {
  void run(const Model& /*model*/, System& system) const override { system.reopen(); }
  void show(std::ostream& out) const override { out << "# reopen"; }
};

void check_machine(Profile profile, bool keeps_precondition, bool on_disk) {
  const auto commands = *rc::gen::scale(
      0.4, rc::state::gen::commands(
               Model{keeps_precondition},
               rc::state::gen::execOneOfWithArgs<Add, Add, DeleteWords, DeleteDocument, Commit,
                                                 Search, Search, Reopen>()));
  System system(profile, on_disk, *rc::gen::arbitrary<std::uint64_t>());
  rc::state::runAll(commands, Model{keeps_precondition}, system);
}

RC_GTEST_PROP(Machine, RepairedIsRightOnEveryHistoryInMemory, ()) {
  check_machine(Profile::repaired, false, false);
}

RC_GTEST_PROP(Machine, RepairedIsRightOnEveryHistoryOnDisk, ()) {
  check_machine(Profile::repaired, false, true);
}

RC_GTEST_PROP(Machine, PaperIsRightUnderItsPreconditionInMemory, ()) {
  check_machine(Profile::paper, true, false);
}

RC_GTEST_PROP(Machine, PaperIsRightUnderItsPreconditionOnDisk, ()) {
  check_machine(Profile::paper, true, true);
}

TEST(Machine, PaperWithoutItsPreconditionShrinksToAWorkloadThatTheAuditReplays) {
  const testing::TemporaryFolder folder;
  const Path before = std::filesystem::current_path();
  std::filesystem::current_path(folder / "");
  const auto machine = [] { check_machine(Profile::paper, false, false); };
  const auto result = rc::detail::checkTestable(
      machine, rc::detail::TestMetadata(), rc::detail::TestParams{.seed = 1, .maxSuccess = 5000});
  std::filesystem::current_path(before);
  ASSERT_TRUE(result.is<rc::detail::FailureResult>());
  const Workload shrunk = parse_workload(read_file(folder / "failure-paper.txt", 65536));
  EXPECT_LE(shrunk.size(), 6U);
  const Report report = audit_workload(shrunk, Profile::paper, {});
  EXPECT_EQ(report.failures.at(0).kind, audit::Kind::wrong_answer);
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
      const Words& words = model.documents[name] = draw_words(3);
      vault.add({{name, {words.begin(), words.end()}, concat("body ", left)}});
      RC_ASSERT(vault.get(name).has_value());
    }
    const Words query = draw_words(3);
    RC_ASSERT(std::ranges::equal(vault.search({query.begin(), query.end()}), model.search(query)));
  }
}

}  // namespace
}  // namespace espcks::audit
