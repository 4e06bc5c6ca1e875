#include "tools/attack/injection.hpp"

#include "espcks/error.hpp"
#include "leakage/parties/profiles.hpp"
#include "scheme/crypto/seeded_random.hpp"
#include "support/text.hpp"
#include "tools/attack/attack.hpp"

namespace espcks::audit {
namespace {

constexpr std::size_t kWords = kInjectionVocabulary;
static_assert(kWords == 1U << 7U);
constexpr std::size_t kOrdinaryDocuments = 100;

/// A set of injected documents, one bit each.
using Documents = std::uint64_t;
/// For each word, the injected documents that have it.
using Design = std::array<Documents, kWords>;

std::string word(std::size_t number) { return concat("w", number); }

/// The first seven documents spell each word's number in binary. The rest are random halves.
Design choose_documents(std::size_t injected, crypto::Random& random) {
  const Documents all = injected == 64 ? ~Documents{0} : (Documents{1} << injected) - 1;
  Design design{};
  for (std::size_t w = 0; w < kWords; ++w) {
    const Documents random_documents = random.below(~Documents{0}) << 7U;
    design[w] = (random_documents | w) & all;
  }
  return design;
}

Workload make_workload(const Design& design, std::size_t injected, std::size_t queries,
                       crypto::Random& random) {
  Workload workload;
  for (std::size_t d = 0; d < kOrdinaryDocuments; ++d) {
    Step& step = workload.emplace_back(Step{StepKind::add, concat("ordinary", d), {}});
    for (std::size_t w = 0; w < kWords; ++w) {
      if (w % kOrdinaryDocuments == d || random.below(10) == 0) step.words.push_back(word(w));
    }
  }
  // A batch for each, as when documents arrive by mail: the server knows them by their time.
  for (std::size_t d = 0; d < injected; ++d) {
    workload.push_back({StepKind::commit});
    Step& step = workload.emplace_back(Step{StepKind::add, concat("injected", d), {}});
    for (std::size_t w = 0; w < kWords; ++w) {
      if ((design[w] >> d & 1U) != 0) step.words.push_back(word(w));
    }
  }
  for (std::size_t q = 0; q < queries; ++q) {
    std::set<std::string> words;
    while (words.size() < 3) words.insert(word(random.below(kWords)));
    workload.push_back({StepKind::search, "", {words.begin(), words.end()}});
  }
  return workload;
}

}  // namespace

Identified run_injection(scheme::Profile profile, std::size_t injected, std::size_t queries,
                         const Settings& settings) {
  if (injected > 64) throw Error("at most 64 documents can be injected");
  crypto::SeededRandom random(settings.seed, "injection");
  const Design design = choose_documents(injected, random);
  const History history =
      make_history(make_workload(design, injected, queries, random), UpdatePolicy::versioned);
  const GroundTruth truth(history);
  const attack::Observations seen =
      truth.observations_of(run_history(history, profile, random, settings.workers));
  Names own;
  for (std::size_t d = 0; d < injected; ++d) own.insert(concat("injected", d));
  const attack::PriorKnowledge knowledge = truth.knowledge_of(own);

  // Each query is attacked alone, so that none is named with the help of another.
  attack::NamedWords naming{std::vector<std::set<attack::WordRank>>(queries)};
  settings.workers.for_each(queries, [&](std::size_t q) {
    if (truth.met_false_positive(seen, q)) return;
    naming.words[q] =
        attack::name_words(knowledge, {seen.batch_sizes, {seen.searches[q]}}).words[0];
  });
  const Scores scores = truth.score(naming);
  return {scores.s_terms.named, scores.x_terms.named};
}

InjectionReport run_injections(const Settings& settings) {
  InjectionReport report{settings.seed};
  for (const std::size_t injected : {7U, 16U, 24U, 32U, 64U}) {
    for (const scheme::Profile profile : kProfiles) {
      report.results.push_back(
          {injected, profile, run_injection(profile, injected, kInjectionQueries, settings)});
    }
  }
  return report;
}

}  // namespace espcks::audit
