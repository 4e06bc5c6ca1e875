#include "tests/helpers/machine.hpp"

#include <rapidcheck.h>
#include <rapidcheck/state.h>

#include <fstream>
#include <map>

#include "leakage/parties/deployment.hpp"
#include "scheme/crypto/seeded_random.hpp"
#include "support/files.hpp"
#include "support/text.hpp"

namespace espcks::audit {
namespace {

using scheme::Profile;

/// The real parties, fed one workload step at a time.
class System {
 public:
  System(Profile profile, store::Store* store, std::uint64_t seed)
      : profile_(profile),
        random_(seed),
        deployment_({.profile = profile, .capacity = 500, .store = store}, random_) {}

  Names run(const Step& step) {
    workload_.push_back(step);
    if (step.kind == StepKind::add || step.kind == StepKind::del) return {};
    const History history = make_history(workload_, update_policy_of(profile_));
    for (; batches_sent_ < history.batches.size(); ++batches_sent_) {
      deployment_.update(history.batches[batches_sent_]);
    }
    if (step.kind == StepKind::commit) return {};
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
  Deployment deployment_;
  Workload workload_;
  std::size_t batches_sent_ = 0;
};

struct StepCommand : rc::state::Command<Model, System> {
  StepCommand(StepKind kind, std::string id, const WordSet& words)
      : step{kind, std::move(id), {words.begin(), words.end()}} {}

  void run(const Model& /*model*/, System& system) const override { system.run(step); }
  void show(std::ostream& out) const override { out << format_workload({step}); }

  Step step;
};

struct Add : StepCommand {
  explicit Add(const Model& model)
      : StepCommand(StepKind::add, draw_name("d", model.keeps_precondition ? 12 : 4),
                    draw_words(4)) {}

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
  DeleteWords() : StepCommand(StepKind::del, draw_name("d", 4), draw_words(4)) {}

  void checkPreconditions(const Model& model) const override { RC_PRE(!model.keeps_precondition); }
  void apply(Model& model) const override {
    for (const std::string& word : step.words) model.documents[step.id].erase(word);
  }
};

struct DeleteDocument : StepCommand {
  explicit DeleteDocument(const Model& model) : StepCommand(StepKind::del, "", {}) {
    RC_PRE(!model.documents.empty());
    const auto [name, words] = *rc::gen::elementOf(model.documents);
    step = {StepKind::del, name, {words.begin(), words.end()}};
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
  Commit() : StepCommand(StepKind::commit, "", {}) {}

  void apply(Model& model) const override { model.open.clear(); }
};

struct Search : StepCommand {
  Search() : StepCommand(StepKind::search, "", draw_words(5)) {}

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

}  // namespace

// Names are drawn at full size, or short runs would use only the first.
std::string draw_name(const char* prefix, int count) {
  return concat(prefix, *rc::gen::resize(100, rc::gen::inRange(0, count)));
}

WordSet draw_words(int vocabulary) {
  WordSet words;
  for (int left = *rc::gen::element(1, 2, 3); left > 0; --left)
    words.insert(draw_name("w", vocabulary));
  return words;
}

void check_machine(Profile profile, bool keeps_precondition, store::Store* store) {
  const auto commands = *rc::gen::scale(
      0.4, rc::state::gen::commands(
               Model{keeps_precondition},
               rc::state::gen::execOneOfWithArgs<Add, Add, DeleteWords, DeleteDocument, Commit,
                                                 Search, Search, Reopen>()));
  System system(profile, store, *rc::gen::arbitrary<std::uint64_t>());
  rc::state::runAll(commands, Model{keeps_precondition}, system);
}

}  // namespace espcks::audit
