#include "audit/experiments/known_data.hpp"

#include <cmath>

#include "audit/run/deployment.hpp"
#include "espcks/error.hpp"
#include "scheme/base/text.hpp"
#include "scheme/crypto/seeded_random.hpp"

namespace espcks::audit {
namespace {

using attack::Sightings;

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
  const PlainIndex index(history);
  std::size_t tags = 0;
  for (std::size_t s = 0; s < history.searches.size(); ++s) {
    tags += index.plan(s).rows.size() * std::max<std::size_t>(index.plan(s).x_terms.size(), 1);
  }
  require_within(tags, 2'000'000, "cross-tags to test");
}

/// Both profiles get the same keys, so the second view's cross-tags need not be computed again.
auto sightings_at_each_level(const History& history, const Referee& referee,
                             const Settings& settings) {
  constexpr std::array kViewed{scheme::Profile::repaired, scheme::Profile::paper};
  std::array<ViewBuilder, 2> builders;
  std::array<Run, 2> runs;
  const Workers half(std::max(settings.workers.threads() / 2, 1U),
                     std::bind_front(&Workers::report, &settings.workers));
  settings.workers.for_each(2, [&](std::size_t i) {
    crypto::SeededRandom keys(settings.seed, "parties");
    runs.at(i).answers =
        Deployment({kViewed.at(i), history.triples(), half, builders.at(i).sink()}, keys)
            .play(history);
  });
  runs[0].view = builders[0].finish(settings.workers);
  runs[1].view = builders[1].finish(settings.workers, runs[0].view);
  std::array<Sightings, kLevels.size()> seen{referee.claimed()};
  settings.workers.for_each(
      2, [&](std::size_t i) { seen.at(i + 1) = referee.sightings_of(runs.at(i)); });
  return seen;
}

}  // namespace

Referee::Referee(const History& history) : history_(history), index_(history) {
  std::set<std::string_view> words;
  for (const auto& batch : history.batches) {
    for (const scheme::Triple& triple : batch) words.insert(triple.w);
  }
  vocabulary_.assign(words.begin(), words.end());
  Names names;
  for (std::uint32_t batch = 1; batch <= history.batches.size(); ++batch) {
    for (const auto& [op, id, w] : history.batches[batch - 1]) {
      const auto [version, is_new] =
          versions_.try_emplace(id, attack::Knowledge::Version{id, {}, batch});
      if (is_new) names.insert(history.name_of(id));
      if (op == scheme::Op::del) version->second.deleted = batch;
      if (op == scheme::Op::del) continue;
      version->second.words.push_back(static_cast<attack::Word>(
          std::ranges::lower_bound(vocabulary_, w) - vocabulary_.begin()));
    }
  }
  documents_.assign(names.begin(), names.end());
  require_within(versions_.size() * vocabulary_.size(), 4'000'000'000,
                 "versions of documents times keywords");
}

attack::Knowledge Referee::knowledge_of(const Names& documents) const {
  attack::Knowledge knowledge{vocabulary_.size(), {}, documents_.size() - documents.size()};
  for (const auto& [id, version] : versions_) {
    if (documents.contains(history_.names.at(id))) knowledge.versions.push_back(version);
  }
  return knowledge;
}

Sightings Referee::claimed() const {
  Sightings seen;
  for (const auto& [after_batch, time_db, upd, s_term] : paper_leakage(index_).searches) {
    Sightings::Search search{.after_batch = after_batch, .s_term = s_term.value_or(0)};
    for (const std::size_t batch : upd) search.rows.push_back({static_cast<std::uint32_t>(batch)});
    for (const auto& [id, times] : time_db) {
      search.terms = times.size();
      search.answer[id] = static_cast<std::uint32_t>(*times.begin());
    }
    seen.searches.push_back(std::move(search));
  }
  return seen;
}

Sightings Referee::sightings_of(const Run& run) const {
  std::vector<attack::Answer> fetched;
  for (const std::set<scheme::Id>& answer : run.answers) {
    fetched.emplace_back();
    for (const scheme::Id& id : answer) fetched.back()[id] = versions_.at(id).added;
  }
  return attack::sightings_in(run.view, fetched);
}

bool Referee::met_false_positive(const Sightings& seen, std::size_t search) const {
  const PlainPlan& plan = index_.plan(search);
  return !std::ranges::equal(
      plan.rows, seen.searches[search].rows, [&](const PlainRow& plain, const Sightings::Row& row) {
        const auto set = std::ranges::count(row.tags, true, &Sightings::Tag::is_set);
        return row.matches == index_.matches(plan, plain) &&
               std::cmp_less_equal(set, index_.x_terms_held(plan, plain));
      });
}

Scores Referee::score(const attack::Naming& naming) const {
  Scores scores{.capped = naming.capped};
  for (std::size_t s = 0; s < naming.words.size(); ++s) {
    Words& named = scores.named.emplace_back();
    for (const attack::Word word : naming.words[s]) named.push_back(vocabulary_.at(word));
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
                                    const Settings& settings) {
  crypto::SeededRandom random(settings.seed, "attack");
  // As in a vault, R2 applies under both profiles, so every level has the same history.
  const History history = make_history(workload, Layer::versioned, &random);
  if (history.searches.empty()) throw Error("there is no search to attack");
  require_affordable(history);
  const Referee referee(history);
  std::array<Sightings, kLevels.size()> seen = sightings_at_each_level(history, referee, settings);
  AttackReport report{settings.seed, referee.documents().size(), referee.vocabulary(),
                      history.triples(), history.searches.size()};
  for (std::size_t s = 0; s < history.searches.size(); ++s) {
    if (!referee.met_false_positive(seen[1], s) && !referee.met_false_positive(seen[2], s))
      continue;
    ++report.left_out;
    for (Sightings& level : seen) level.searches[s] = {};
  }

  Words documents = referee.documents();
  random.shuffle(documents);
  report.levels.resize(shares.size() * kLevels.size());
  settings.workers.for_each(report.levels.size(), [&](std::size_t i) {
    settings.workers.report("naming words", i, report.levels.size());
    const double share = shares[i / kLevels.size()];
    const auto count =
        static_cast<std::size_t>(std::lround(share / 100 * static_cast<double>(documents.size())));
    const auto knowledge = referee.knowledge_of({documents.data(), documents.data() + count});
    report.levels[i] = {kLevels.at(i % kLevels.size()), share, count,
                        referee.score(attack::name_words(knowledge, seen.at(i % kLevels.size())))};
  });
  return report;
}

}  // namespace espcks::audit
