#include "audit/attack/attack.hpp"

#include <cmath>

#include "audit/parties/deployment.hpp"
#include "espcks/error.hpp"
#include "scheme/crypto/seeded_random.hpp"
#include "support/text.hpp"

namespace espcks::audit {
namespace {

using attack::Observations;

void require_within(std::size_t amount, std::size_t limit, std::string_view what) {
  if (amount <= limit) return;
  throw Error(concat("this history is too large to attack: it has ", amount, " ", what,
                     ", and the limit is ", limit, "; use fewer documents, batches or queries"));
}

void require_affordable(const History& history) {
  require_within(history.triples(), 2'000'000, "triples");
  // Under `paper`, each batch sends the whole filter.
  require_within(history.triples() * history.batches.size(), 8'000'000, "triples times batches");
  require_within(history.searches.size(), 20'000, "searches");
  require_within(PlainIndex(history).cross_tags_tested(), 2'000'000, "cross-tags to test");
}

/// The places of the levels in `kLevels`.
enum LevelNumber : std::uint8_t { kClaimed, kRepaired, kPaper };
using ObservationsByLevel = std::array<Observations, kLevels.size()>;

ObservationsByLevel observe_each_level(const History& history, const GroundTruth& truth,
                                       const Settings& settings) {
  struct RealRun {
    LevelNumber level;
    scheme::Profile profile;
    ViewBuilder builder;
    Run run;
  };
  std::array<RealRun, 2> both{
      {{kRepaired, scheme::Profile::repaired}, {kPaper, scheme::Profile::paper}}};
  const Workers half(std::max(settings.workers.threads() / 2, 1U),
                     std::bind_front(&Workers::report, &settings.workers));
  settings.workers.for_each(both.size(), [&](std::size_t i) {
    RealRun& real = both.at(i);
    crypto::SeededRandom keys(settings.seed, "parties");
    Deployment parties({real.profile, history.triples(), half, real.builder.sink()}, keys);
    real.run.answers = parties.play(history);
  });
  // Both had the same keys, so the second view's cross-tags need not be computed again.
  both[0].run.view = both[0].builder.finish(settings.workers);
  both[1].run.view = both[1].builder.finish(settings.workers, both[0].run.view);

  ObservationsByLevel seen;
  seen[kClaimed] = truth.claimed();
  settings.workers.for_each(both.size(), [&](std::size_t i) {
    seen.at(both.at(i).level) = truth.observations_of(both.at(i).run);
  });
  return seen;
}

/// Erases each search that met a false positive, at every level so that the levels stay comparable.
/// Returns their number.
std::size_t leave_out_false_positives(ObservationsByLevel& seen, const GroundTruth& truth) {
  std::size_t left_out = 0;
  for (std::size_t s = 0; s < seen[kClaimed].searches.size(); ++s) {
    if (!truth.met_false_positive(seen[kRepaired], s) && !truth.met_false_positive(seen[kPaper], s))
      continue;
    ++left_out;
    for (Observations& level : seen) level.searches[s] = {};
  }
  return left_out;
}

/// The channel is erased from the solver's input, so that no rule can use it by mistake.
void erase(Channel channel, Observations& seen) {
  for (Observations::Search& search : seen.searches) {
    for (Observations::Row& row : search.rows) {
      if (channel == Channel::upload_order) row.position.reset();
      if (channel != Channel::filter_bits) continue;
      for (Observations::Tag& tag : row.tags) tag.is_set.reset();
    }
  }
}

}  // namespace

GroundTruth::GroundTruth(const History& history) : history_(history), index_(history) {
  std::set<std::string_view> words;
  for (const auto& batch : history.batches) {
    for (const scheme::Triple& triple : batch) words.insert(triple.w);
  }
  vocabulary_.assign(words.begin(), words.end());
  Names names;
  for (std::uint32_t batch = 1; batch <= history.batches.size(); ++batch) {
    for (const auto& [op, id, w] : history.batches[batch - 1]) {
      const auto [version, is_new] =
          versions_.try_emplace(id, attack::PriorKnowledge::Version{id, {}, batch});
      if (is_new) names.insert(history.name_of(id));
      if (op == scheme::Op::del) {
        version->second.deleted = batch;
      } else {
        const auto place = std::ranges::lower_bound(vocabulary_, w) - vocabulary_.begin();
        version->second.words.push_back(static_cast<attack::WordRank>(place));
      }
    }
  }
  documents_.assign(names.begin(), names.end());
  require_within(versions_.size() * vocabulary_.size(), 4'000'000'000,
                 "versions of documents times keywords");
}

attack::PriorKnowledge GroundTruth::knowledge_of(const Names& documents) const {
  attack::PriorKnowledge knowledge{vocabulary_.size(), {}, documents_.size() - documents.size()};
  for (const auto& [id, version] : versions_) {
    if (documents.contains(history_.names.at(id))) knowledge.versions.push_back(version);
  }
  return knowledge;
}

Observations GroundTruth::claimed() const {
  Observations seen;
  for (const auto& [after_batch, time_db, upd, s_term] : paper_leakage(index_).searches) {
    Observations::Search search{.after_batch = after_batch, .s_term = s_term.value_or(0)};
    for (const std::size_t batch : upd) search.rows.push_back({static_cast<std::uint32_t>(batch)});
    for (const auto& [id, times] : time_db) {
      search.terms = times.size();
      search.answer[id] = static_cast<std::uint32_t>(*times.begin());
    }
    seen.searches.push_back(std::move(search));
  }
  return seen;
}

Observations GroundTruth::observations_of(const Run& run) const {
  std::vector<attack::Answer> fetched;
  for (const std::set<scheme::Id>& answer : run.answers) {
    fetched.emplace_back();
    for (const scheme::Id& id : answer) fetched.back()[id] = versions_.at(id).added;
  }
  return attack::observations_in(run.view, fetched);
}

bool GroundTruth::met_false_positive(const Observations& seen, std::size_t search) const {
  const PlainPlan& plan = index_.plan(search);
  return !std::ranges::equal(plan.rows, seen.searches[search].rows,
                             [&](const PlainRow& plain, const Observations::Row& row) {
                               const auto set =
                                   std::ranges::count(row.tags, true, &Observations::Tag::is_set);
                               return row.matches == index_.matches(plan, plain) &&
                                      std::cmp_less_equal(set, index_.x_terms_held(plan, plain));
                             });
}

Scores GroundTruth::score(const attack::NamedWords& naming) const {
  Scores scores{.capped = naming.capped};
  for (std::size_t s = 0; s < naming.words.size(); ++s) {
    Words& named = scores.named.emplace_back();
    for (const attack::WordRank word : naming.words[s]) named.push_back(vocabulary_.at(word));
    const auto mark = [&](Score& score, const std::string& word) {
      score.named += std::ranges::binary_search(named, word) ? 1U : 0U;
      ++score.of;
    };
    mark(scores.s_terms, index_.plan(s).s_term);
    for (const std::string& word : index_.plan(s).x_terms) mark(scores.x_terms, word);
    scores.queries.named += std::ranges::equal(named, history_.searches[s].query()) ? 1U : 0U;
    ++scores.queries.of;
  }
  return scores;
}

AttackReport attack_with_known_data(const Workload& workload, const std::vector<double>& shares,
                                    const Settings& settings, const std::set<Channel>& without) {
  crypto::SeededRandom random(settings.seed, "attack");
  // As in a vault, R2 applies under both profiles, so every level has the same history.
  const History history = make_history(workload, UpdatePolicy::versioned, &random);
  if (history.searches.empty()) throw Error("there is no search to attack");
  require_affordable(history);
  const GroundTruth truth(history);
  ObservationsByLevel seen = observe_each_level(history, truth, settings);
  AttackReport report{.seed = settings.seed,
                      .documents = truth.documents().size(),
                      .vocabulary = truth.vocabulary(),
                      .triples = history.triples(),
                      .searches = history.searches.size(),
                      .left_out = leave_out_false_positives(seen, truth),
                      .without = without};
  for (Observations& level : seen) {
    for (const Channel channel : without) erase(channel, level);
  }

  Words documents = truth.documents();
  random.shuffle(documents);
  report.levels.resize(shares.size() * kLevels.size());
  settings.workers.for_each(report.levels.size(), [&](std::size_t i) {
    settings.workers.report("naming words", i, report.levels.size());
    const double share = shares[i / kLevels.size()];
    const std::size_t level = i % kLevels.size();
    const auto count =
        static_cast<std::size_t>(std::lround(share / 100 * static_cast<double>(documents.size())));
    const auto knowledge = truth.knowledge_of({documents.data(), documents.data() + count});
    const attack::NamedWords named = attack::name_words(knowledge, seen.at(level));
    report.levels[i] = {kLevels.at(level), share, count, truth.score(named)};
  });
  return report;
}

}  // namespace espcks::audit
