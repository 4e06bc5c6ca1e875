#include "audit/experiments/injection.hpp"

#include <bit>
#include <bitset>

#include "audit/plain/plain_index.hpp"
#include "audit/seen/observers.hpp"
#include "espcks/error.hpp"
#include "scheme/base/text.hpp"
#include "scheme/crypto/seeded_random.hpp"

namespace espcks::audit {
namespace {

constexpr std::size_t kWords = kInjectionVocabulary;
constexpr std::size_t kOrdinaryDocuments = 100;
constexpr std::uint32_t kFirstInjectedBatch = 2;

/// A set of injected documents, one bit each.
using Documents = std::uint64_t;
/// For each word, the injected documents that have it.
using Design = std::array<Documents, kWords>;
using WordSet = std::bitset<kWords>;

std::string word(std::size_t number) { return concat("w", number); }

/// The first seven documents spell each word's number in binary. The rest are random halves.
Design choose_documents(std::size_t injected, crypto::Random& random) {
  const Documents all = injected == 64 ? ~Documents{0} : (Documents{1} << injected) - 1;
  Design design{};
  for (std::size_t w = 0; w < kWords; ++w)
    design[w] = (random.below(~Documents{0}) * kWords | w) & all;
  return design;
}

Workload make_workload(const Design& design, std::size_t injected, std::size_t queries,
                       crypto::Random& random) {
  Workload workload;
  for (std::size_t d = 0; d < kOrdinaryDocuments; ++d) {
    Step& step = workload.emplace_back(Step{Step::Kind::add, concat("ordinary", d), {}});
    for (std::size_t w = 0; w < kWords; ++w) {
      if (w % kOrdinaryDocuments == d || random.below(10) == 0) step.words.push_back(word(w));
    }
  }
  // A batch for each, as when documents arrive by mail: the server knows them by their time.
  for (std::size_t d = 0; d < injected; ++d) {
    workload.push_back({Step::Kind::commit});
    Step& step = workload.emplace_back(Step{Step::Kind::add, concat("injected", d), {}});
    for (std::size_t w = 0; w < kWords; ++w) {
      if ((design[w] >> d & 1U) != 0) step.words.push_back(word(w));
    }
  }
  for (std::size_t q = 0; q < queries; ++q) {
    std::set<std::string> words;
    while (words.size() < 3) words.insert(word(random.below(kWords)));
    workload.push_back({Step::Kind::search, "", {words.begin(), words.end()}});
  }
  return workload;
}

/// What one search shows of the injected documents.
struct Evidence {
  Documents rows = 0;     // have the s-term
  Documents both = 0;     // and both x-terms
  Documents counted = 0;  // fail, with a known number of x-terms
  Documents one = 0;      // fail, with one
};

std::vector<Evidence> gather(const View& view) {
  const auto document_of = [](const SeenRow& row) {
    return row.batch < kFirstInjectedBatch ? 0 : Documents{1} << (row.batch - kFirstInjectedBatch);
  };
  std::vector<Evidence> all;
  for (const SeenSearch& search : view.searches) {
    Evidence& evidence = all.emplace_back();
    for (const SeenRow& row : search.rows) {
      evidence.rows |= document_of(row);
      if (row.matches) evidence.both |= document_of(row);
    }
  }
  for (const Fact& fact : observe(view)) {
    if (fact.about != Fact::About::x_terms_held) continue;
    const Documents document = document_of(view.searches[fact.step].rows[fact.row]);
    all[fact.step].counted |= document;
    if (fact.value == 1) all[fact.step].one |= document;
  }
  return all;
}

/// The words that are in every pair of x-terms that fits the evidence.
WordSet certain_x_terms(const Design& design, const Evidence& evidence, std::size_t s_term) {
  WordSet certain = WordSet().set();
  for (std::size_t a = 0; a < kWords; ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      if (a != s_term && b != s_term && (design[a] & design[b] & evidence.rows) == evidence.both &&
          ((design[a] ^ design[b]) & evidence.counted) == evidence.one) {
        certain &= WordSet().set(a).set(b);
      }
    }
  }
  return certain.all() ? WordSet() : certain;
}

}  // namespace

Identified run_injection(scheme::Profile profile, std::size_t injected, std::size_t queries,
                         const Settings& settings) {
  if (injected > 64) throw Error("at most 64 documents can be injected");
  crypto::SeededRandom random(settings.seed, "injection");
  const Design design = choose_documents(injected, random);
  const History history =
      make_history(make_workload(design, injected, queries, random), layer_of(profile));
  const auto evidence = gather(run_history(history, profile, random, settings.workers).view);

  const PlainIndex truth(history);  // only to score the guesses
  Identified identified;
  for (std::size_t q = 0; q < queries; ++q) {
    if (std::ranges::count(design, evidence[q].rows) != 1) continue;
    const auto s_term =
        static_cast<std::size_t>(std::ranges::find(design, evidence[q].rows) - design.begin());
    if (word(s_term) == truth.plan(q).s_term) ++identified.s_terms;
    const WordSet x_terms = certain_x_terms(design, evidence[q], s_term);
    for (std::size_t w = 0; w < kWords; ++w) {
      if (x_terms[w] && std::ranges::count(truth.plan(q).x_terms, word(w)) == 1)
        ++identified.x_terms;
    }
  }
  return identified;
}

}  // namespace espcks::audit
