#include "tools/attack/attack.hpp"

#include <cmath>
#include <mutex>

#include "espcks/error.hpp"
#include "leakage/history/cost.hpp"
#include "leakage/parties/deployment.hpp"
#include "scheme/crypto/seeded_random.hpp"
#include "support/text.hpp"
#include "tools/gate/audit_drivers.hpp"

namespace espcks::audit {
namespace {

using attack::Observations;
using SteadyClock = std::chrono::steady_clock;

void require_within(std::size_t amount, std::size_t limit, std::string_view what) {
  if (amount <= limit) return;
  throw Error(concat("this history is too large to attack: it has at least ", amount, " ", what,
                     ", and the limit is ", limit, "; use fewer documents, batches or queries"));
}

void require_affordable(const Workload& workload, KeywordBound bound) {
  constexpr std::size_t kMostTriples = 2'000'000;
  const HistoryCost cost = cost_of(workload, UpdatePolicy::versioned, kMostTriples, bound);
  require_within(cost.triples, kMostTriples, "triples");
  // Under `paper`, each batch sends the whole filter.
  require_within(cost.triples * cost.batches, 8'000'000, "triples times batches");
  require_within(cost.searches, kMostAttackedSearches, "searches");
  require_within(cost.cross_tags, 2'000'000, "cross-tags to test");
  require_short_words(cost);
  require_paddable(cost, scheme::Profile::repaired, bound);
}

/// The places of the levels in `kLevels`.
enum LevelNumber : std::uint8_t { kClaimed, kRepaired, kPaper, kVariant };

/// Counts the pieces of some work that have ended, on any thread, so that its bar only moves on.
class Progress {
 public:
  Progress(const Workers& workers, std::string_view task, std::size_t total)
      : workers_(workers), task_(task), total_(total) {}

  void advance() {
    const std::scoped_lock lock(mutex_);
    workers_.report(task_, ++done_, total_);
  }

 private:
  const Workers& workers_;
  std::string_view task_;
  std::size_t total_;
  std::size_t done_ = 0;
  std::mutex mutex_;
};

struct Observed {
  ObservationsByLevel seen{kVariant};
  std::array<std::optional<std::uint64_t>, kLevels.size()> bytes;
};

Observed observe_each_level(const History& history, const GroundTruth& truth,
                            const Settings& settings) {
  struct RealRun {
    LevelNumber level;
    scheme::Profile profile;
    ViewBuilder builder;
    RecordedRun run;
    std::uint64_t bytes = 0;
  };
  std::array<RealRun, 2> both{
      {{kRepaired, scheme::Profile::repaired}, {kPaper, scheme::Profile::paper}}};
  // Each run has Setup, its batches and its searches, and then its view is worked out.
  Progress progress(settings.workers, "running the scheme",
                    both.size() * (2 + history.batches.size() + history.searches.size()));
  const Workers all(settings.workers.threads());
  const Workers half(std::max(all.threads() / 2, 1U));
  all.for_each(both.size(), [&](std::size_t i) {
    RealRun& real = both.at(i);
    const auto record = [&](const Frame& frame) {
      real.builder.add(frame);
      real.bytes += frame.bytes.size();
      if (wire::is<wire::Commit, scheme::Frequencies>(frame.bytes)) progress.advance();
    };
    crypto::SeededRandom keys(settings.seed, "parties");
    Deployment parties(
        {.profile = real.profile,
         .capacity = history.triples(),
         .workers = half,
         .sink = record,
         .keyword_bound = real.level == kRepaired ? settings.keyword_bound : std::nullopt},
        keys);
    real.run.answers = play(history, parties);
  });
  // Both had the same keys, so the second view's cross-tags need not be computed again.
  both[0].run.view = both[0].builder.finish(all);
  progress.advance();
  both[1].run.view = both[1].builder.finish(all, both[0].run.view);
  progress.advance();

  Observed observed;
  observed.seen[kClaimed] = truth.claimed();
  all.for_each(both.size(), [&](std::size_t i) {
    const RealRun& real = both.at(i);
    observed.seen.at(real.level) = truth.observations_of(real.run);
    observed.bytes.at(real.level) = real.bytes;
  });
  return observed;
}

void observe_variant(const GroundTruth& truth, const AttackMethod& method, Observed& observed) {
  std::uint64_t bytes = 0;
  const auto run_client = [&] {
    bytes = 0;
    return run_variant(truth.index().history(), method.client_profile, 0, method.client,
                       [&](const Frame& frame) { bytes += frame.bytes.size(); });
  };
  observed.seen.push_back(observations_of_variant(run_client, truth));
  observed.bytes[kVariant] = bytes;
}

/// Erases each search that met a false positive, at every level so that the levels stay comparable.
/// Returns their number.
std::size_t leave_out_false_positives(ObservationsByLevel& seen, const GroundTruth& truth) {
  std::size_t left_out = 0;
  for (std::size_t s = 0; s < seen[kClaimed].searches.size(); ++s) {
    const auto met_one = [&](const Observations& level) {
      return truth.met_false_positive(level, s);
    };
    if (std::none_of(seen.begin() + kRepaired, seen.end(), met_one)) continue;
    ++left_out;
    for (Observations& level : seen) level.searches[s] = {};
  }
  return left_out;
}

/// By run, and then by share.
std::vector<KnownShare> draw_known(Words documents, const std::vector<double>& shares,
                                   std::size_t runs, crypto::Random& random) {
  std::vector<KnownShare> draws;
  for (std::size_t run = 1; run <= runs; ++run) {
    random.shuffle(documents);
    for (const double share : shares) {
      const auto count = std::lround(share / 100 * static_cast<double>(documents.size()));
      draws.push_back({run, share, {documents.begin(), documents.begin() + count}});
    }
  }
  return draws;
}

/// Runs tasks that each take a deadline, and say whether they ended before it. Each gets an equal
/// part of the time that is left, so what one does not use goes to the later ones. Those that were
/// cut short then start again, for as long as there is more time for them than they had.
void share_time(std::size_t tasks, SteadyClock::time_point deadline, const Workers& workers,
                const std::function<bool(std::size_t, SteadyClock::time_point)>& run) {
  struct Task {
    std::size_t number = 0;
    SteadyClock::duration time_given{};
    bool is_over = false;
  };
  std::vector<Task> open(tasks);
  for (std::size_t i = 0; i < tasks; ++i) open[i].number = i;
  while (!open.empty()) {
    Progress progress(workers, "naming words", open.size());
    workers.for_each(open.size(), [&](std::size_t i) {
      Task& task = open[i];
      const auto now = SteadyClock::now();
      const auto left = deadline - now;
      const auto rounds =
          static_cast<SteadyClock::rep>((open.size() - i - 1) / workers.threads() + 1);
      task.is_over = left <= task.time_given;
      if (!task.is_over) {
        task.time_given = std::max(left / rounds, 2 * std::min(task.time_given, left / 2));
        task.is_over = run(task.number, now + task.time_given);
      }
      progress.advance();
    });
    std::erase_if(open, [](const Task& task) { return task.is_over; });
  }
}

}  // namespace

AttackReport attack_with_known_data(const Workload& workload, const std::vector<double>& shares,
                                    const Settings& settings, const AttackMethod& method) {
  require_affordable(workload, settings.keyword_bound);
  crypto::SeededRandom random(settings.seed, "attack");
  // As in a vault, R2 applies under both profiles, so every level has the same history.
  const History history = make_history(workload, UpdatePolicy::versioned, &random);
  if (std::ranges::all_of(history.searches, &PlainSearch::is_dummy))
    throw Error("there is no search to attack");
  const GroundTruth truth(history);
  require_within(truth.versions().size() * truth.vocabulary().size(), 4'000'000'000,
                 "versions of documents times keywords");
  require_within(method.runs * shares.size() * truth.documents().size(), 10'000'000,
                 "runs times shares times documents");

  Observed observed = observe_each_level(history, truth, settings);
  if (method.client) observe_variant(truth, method, observed);
  const std::size_t levels = observed.seen.size();
  AttackReport report{.seed = settings.seed,
                      .keyword_bound = settings.keyword_bound,
                      .documents = truth.documents().size(),
                      .vocabulary = truth.vocabulary().size(),
                      .triples = history.triples(),
                      .searches = history.searches.size(),
                      .left_out = leave_out_false_positives(observed.seen, truth),
                      .without = method.without,
                      .level_count = levels};
  for (Observations& level : observed.seen) {
    for (const FindingKind channel : method.without) attack::erase_channel(channel, level);
  }
  if (method.client) report.channels_of_variant = attack::channels_in(observed.seen[kVariant]);
  const std::vector<KnownShare> draws = draw_known(truth.documents(), shares, method.runs, random);
  if (method.on_inputs) method.on_inputs(truth, observed.seen, draws);

  const Scores not_reached = truth.score(
      {.words = std::vector<std::set<attack::WordRank>>(report.searches), .was_cut_short = true});
  for (const KnownShare& draw : std::span(draws).first(shares.size())) {
    for (std::size_t level = 0; level < levels; ++level) {
      report.levels.push_back({kLevels.at(level), draw.percent, draw.documents.size(),
                               observed.bytes.at(level), std::vector(method.runs, not_reached)});
    }
  }
  const auto name_words = [&](std::size_t task, SteadyClock::time_point deadline) {
    const KnownShare& draw = draws[task / levels];
    Scores scores = truth.score(attack::name_words(truth.knowledge_of(draw.documents),
                                                   observed.seen.at(task % levels), deadline));
    Scores& best = report.levels[task % report.levels.size()].runs[draw.run - 1];
    const auto words_in = [](const Scores& of) { return of.s_terms.named + of.x_terms.named; };
    if (!scores.was_cut_short || words_in(scores) >= words_in(best)) best = std::move(scores);
    return !best.was_cut_short;
  };
  share_time(draws.size() * levels, method.deadline, settings.workers, name_words);
  return report;
}

}  // namespace espcks::audit
