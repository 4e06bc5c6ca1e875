#include "tools/refute/versus.hpp"

#include <cmath>

#include "leakage/functions.hpp"
#include "leakage/history/cost.hpp"
#include "leakage/infer_s_terms.hpp"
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

/// How often an observer said "first", in the runs of each history.
struct Guesses {
  std::size_t of_first = 0;
  std::size_t of_second = 0;

  /// Fisher's exact test: the chance that so many of them fall to the first history, if the two
  /// views are alike.
  [[nodiscard]] double chance(std::size_t runs) const {
    std::vector<double> log_factorial{0};
    for (std::size_t n = 1; n <= 2 * runs; ++n)
      log_factorial.push_back(log_factorial.back() + std::log(static_cast<double>(n)));
    const auto log_choose = [&](std::size_t n, std::size_t k) {
      return log_factorial[n] - log_factorial[k] - log_factorial[n - k];
    };
    const std::size_t all = of_first + of_second;
    double sum = 0;
    for (std::size_t k = of_first; k <= std::min(all, runs); ++k)
      sum += std::exp(log_choose(runs, k) + log_choose(runs, all - k) - log_choose(2 * runs, all));
    return sum;
  }
};

/// The leakage depends on the s-terms, and a client may choose among equally rare words. So the
/// leakages are equal only if they are so for the choices of every run.
class LeakageOfRuns {
 public:
  explicit LeakageOfRuns(Distinction& result) : result_(result) {}

  void add(const History& history, const View& view) {
    PlainIndex index(history);
    const PlainIndex usual(history);
    if (result_.has_client) adopt_choices(view, {}, index);
    for (std::size_t s = 0; s < history.searches.size(); ++s)
      result_.follows_other_ties |= index.plan(s).s_term != usual.plan(s).s_term;
    const Values values{paper_leakage(index, Clock::batch), paper_leakage(index, Clock::triple),
                        corrected_leakage(index)};
    if (!first_) first_ = values;
    result_.equal_by_triple_clock &= values.by_triple == first_->by_triple;
    result_.has_equal_leakage &= result_.function == LeakageFunction::paper
                                     ? values.by_batch == first_->by_batch
                                     : values.corrected == first_->corrected;
  }

 private:
  struct Values {
    PaperLeakage by_batch;
    PaperLeakage by_triple;
    CorrectedLeakage corrected;
  };

  Distinction& result_;
  std::optional<Values> first_;
};

}  // namespace

Distinction distinguish(const Workload& first, const Workload& second, scheme::Profile profile,
                        std::size_t runs, const Settings& settings, const Launcher& client) {
  constexpr double kLeastChance = 1e-6;
  constexpr std::size_t kRunsToRuleOutChance = 12;
  require_auditable(first, profile, settings.keyword_bound);
  require_auditable(second, profile, settings.keyword_bound);
  crypto::SeededRandom random(settings.seed, "witness");
  PairRunner runner({first, second}, profile, settings.keyword_bound, client, random);
  Distinction result{.profile = profile,
                     .keyword_bound = settings.keyword_bound,
                     .function = settings.leakage,
                     .seed = settings.seed,
                     .has_equal_leakage = true,
                     .equal_by_triple_clock = true,
                     .runs = runs,
                     .has_client = client != nullptr};
  LeakageOfRuns leakage(result);
  const auto run = [&](std::size_t side) {
    const View view = runner.run(side);
    leakage.add(runner.history(side), view);
    return facts_by_kind(view);
  };

  auto learned = run(0);
  std::map<FindingKind, Guesses> guesses;
  const auto leads = [](const auto& of_observer) {
    return of_observer.second.of_first > of_observer.second.of_second;
  };
  std::size_t done = 0;
  // Too few runs cannot tell a lead from chance, so a lead is followed up.
  while (done < runs || (done < kRunsToRuleOutChance && std::ranges::any_of(guesses, leads))) {
    settings.workers.report("running both", done, std::max(runs, kRunsToRuleOutChance));
    auto of_one = run(0);
    auto of_other = run(1);
    ++done;
    for (const FindingKind kind : observed_kinds(Fact{})) {
      auto& [of_first, of_second] = guesses[kind];
      of_first += of_one[kind] == learned[kind] ? 1U : 0U;
      of_second += of_other[kind] == learned[kind] ? 1U : 0U;
      result.advantage[kind] = (static_cast<double>(of_first) - static_cast<double>(of_second)) /
                               static_cast<double>(done);
    }
  }
  result.runs = done;
  for (const auto& [kind, of_observer] : guesses) {
    if (of_observer.chance(done) < kLeastChance) result.beyond_chance.insert(kind);
  }
  return result;
}

}  // namespace espcks::audit
