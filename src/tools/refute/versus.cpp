#include "tools/refute/versus.hpp"

#include "leakage/functions.hpp"
#include "leakage/history/cost.hpp"
#include "leakage/view/observers.hpp"
#include "scheme/crypto/seeded_random.hpp"
#include "tools/refute/pair_runner.hpp"

namespace espcks::audit {
namespace {

template <class... Facts>
std::set<FindingKind> observed_kinds(const std::variant<Facts...>& /*any_fact*/) {
  return {Facts::kKind...};
}

std::map<FindingKind, std::vector<Fact>> facts_by_kind(const View& view) {
  std::map<FindingKind, std::vector<Fact>> by_kind;
  for (const Fact& fact : observe(view)) by_kind[kind_of(fact)].push_back(fact);
  return by_kind;
}

}  // namespace

bool Distinction::is_witness() const {
  const auto tells_apart = [](const auto& of_observer) { return of_observer.second > 0.5; };
  return has_equal_leakage && std::ranges::any_of(advantage, tells_apart);
}

Distinction distinguish(const Workload& first, const Workload& second, scheme::Profile profile,
                        std::size_t runs, const Settings& settings, const Launcher& client) {
  require_auditable(first, profile);
  require_auditable(second, profile);
  crypto::SeededRandom random(settings.seed, "witness");
  PairRunner runner({first, second}, profile, client, random);
  const PlainIndex one(runner.history(0));
  const PlainIndex other(runner.history(1));
  const auto is_equal = [&](Clock clock) {
    return paper_leakage(one, clock) == paper_leakage(other, clock);
  };
  Distinction result{.profile = profile,
                     .function = settings.leakage,
                     .seed = settings.seed,
                     .has_equal_leakage = settings.leakage == LeakageFunction::paper
                                              ? is_equal(Clock::batch)
                                              : corrected_leakage(one) == corrected_leakage(other),
                     .equal_by_triple_clock = is_equal(Clock::triple),
                     .runs = runs};

  auto learned = facts_by_kind(runner.run(0));
  std::map<FindingKind, int> lead;
  for (std::size_t run = 0; run < runs; ++run) {
    settings.workers.report("running both", run, runs);
    auto of_one = facts_by_kind(runner.run(0));
    auto of_other = facts_by_kind(runner.run(1));
    for (const FindingKind kind : observed_kinds(Fact{})) {
      const bool is_right = of_one[kind] == learned[kind];
      const bool is_fooled = of_other[kind] == learned[kind];
      lead[kind] += (is_right ? 1 : 0) - (is_fooled ? 1 : 0);
    }
  }
  for (const auto& [kind, wins] : lead) result.advantage[kind] = wins / static_cast<double>(runs);
  return result;
}

}  // namespace espcks::audit
