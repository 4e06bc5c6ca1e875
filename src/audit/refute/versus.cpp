#include "audit/refute/versus.hpp"

#include "audit/gate/gate.hpp"
#include "audit/history/cost.hpp"
#include "audit/history/leakage_functions.hpp"
#include "audit/view/observers.hpp"
#include "scheme/crypto/seeded_random.hpp"

namespace espcks::audit {
namespace {

constexpr std::array kObserved{
    Kind::filter_bits,      Kind::pair_result,        Kind::forward_link, Kind::keyword_equality,
    Kind::keyword_presence, Kind::cross_tag_equality, Kind::dead_match,   Kind::sizes,
    Kind::upload_order};

std::map<Kind, std::vector<Fact>> facts_by_kind(const View& view) {
  std::map<Kind, std::vector<Fact>> by_kind;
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
  const History one = make_history(first, update_policy_of(profile));
  const History other = make_history(second, update_policy_of(profile));
  const auto is_equal = [&](Clock clock) {
    return paper_leakage(PlainIndex(one), clock) == paper_leakage(PlainIndex(other), clock);
  };
  Distinction result{.profile = profile,
                     .function = settings.leakage,
                     .seed = settings.seed,
                     .has_equal_leakage = settings.leakage == LeakageFunction::paper
                                              ? is_equal(Clock::batch)
                                              : corrected_leakage(PlainIndex(one)) ==
                                                    corrected_leakage(PlainIndex(other)),
                     .equal_by_triple_clock = is_equal(Clock::triple),
                     .runs = runs};

  crypto::SeededRandom random(settings.seed, "witness");
  const std::size_t capacity = std::max(one.triples(), other.triples());
  const auto observe_run = [&](const History& history) {
    return facts_by_kind(view_of_client(history, profile, capacity, client, random));
  };
  auto learned = observe_run(one);
  std::map<Kind, int> lead;
  for (std::size_t run = 0; run < runs; ++run) {
    settings.workers.report("running both", run, runs);
    auto of_one = observe_run(one);
    auto of_other = observe_run(other);
    for (const Kind kind : kObserved) {
      const bool is_right = of_one[kind] == learned[kind];
      const bool is_fooled = of_other[kind] == learned[kind];
      lead[kind] += (is_right ? 1 : 0) - (is_fooled ? 1 : 0);
    }
  }
  for (const auto& [kind, wins] : lead) result.advantage[kind] = wins / static_cast<double>(runs);
  return result;
}

}  // namespace espcks::audit
