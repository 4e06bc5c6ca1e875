#include "tools/refute/pair_runner.hpp"

#include "leakage/run.hpp"
#include "tools/gate/audit_drivers.hpp"

namespace espcks::audit {

PairRunner::PairRunner(const WorkloadPair& pair, scheme::Profile profile, KeywordBound bound,
                       Launcher client, crypto::Random& random)
    : histories_{make_history(pair[0], profile, bound), make_history(pair[1], profile, bound)},
      profile_(profile),
      client_(std::move(client)),
      random_(random) {}

View PairRunner::run(std::size_t side) {
  if (client_) return run_variant(history(side), profile_, capacity(), client_).view;
  return run_history(history(side), profile_, random_, {}, {}, capacity()).view;
}

}  // namespace espcks::audit
