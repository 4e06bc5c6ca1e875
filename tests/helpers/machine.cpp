#include "tests/helpers/machine.hpp"

#include <fstream>

#include "leakage/parties/deployment.hpp"
#include "scheme/crypto/seeded_random.hpp"
#include "support/files.hpp"
#include "support/text.hpp"

namespace espcks::testing {
namespace {

class ReconnectingParties final : public audit::Client {
 public:
  ReconnectingParties(audit::Deployment::Options options, std::uint64_t seed)
      : random_(seed), parties_(std::move(options), random_) {}

  void update(std::span<const scheme::Triple> triples) override { connected().update(triples); }
  audit::Answer search(const audit::Words& words) override { return connected().search(words); }

 private:
  audit::Deployment& connected() {
    if (random_.below(5) == 0) parties_.reconnect();
    return parties_;
  }

  crypto::SeededRandom random_;
  audit::Deployment parties_;
};

/// Each failing run overwrites the file, so the shrunk one is what remains.
std::string save(const audit::Workload& workload, scheme::Profile profile) {
  const std::string_view name = audit::name_of(profile);
  const Path path = std::filesystem::absolute(concat("failure-", name, ".txt"));
  std::ofstream(path) << format_workload(workload);
  return concat("replay with: espcks audit --profile ", name, " --workload ", path.string());
}

}  // namespace

void check_machine(const audit::Workload& workload, scheme::Profile profile, store::Store* store) {
  const audit::History history = make_history(workload, audit::update_policy_of(profile));
  // The spare capacity makes a false positive, which would be no bug, too rare to meet.
  ReconnectingParties parties(
      {.profile = profile, .capacity = 2 * history.triples(), .store = store},
      *rc::gen::noShrink(rc::gen::arbitrary<std::uint64_t>()));
  std::vector<audit::Names> answers;
  for (const audit::Answer& ids : play(history, parties)) answers.push_back(history.names_of(ids));
  if (answers != right_answers(workload)) RC_FAIL(save(workload, profile));
}

}  // namespace espcks::testing
