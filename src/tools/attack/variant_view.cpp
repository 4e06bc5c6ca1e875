// The solver is never wrong only if each channel means what it does in our own views. A variant may
// have changed that, so a channel is kept only if it is just what the plaintext predicts.
#include <cmath>

#include "espcks/error.hpp"
#include "leakage/alignment.hpp"
#include "leakage/answers.hpp"
#include "leakage/view/statistics.hpp"
#include "tools/attack/attack.hpp"

namespace espcks::audit {
namespace {

using attack::Observations;

/// Which places have equal values, whatever those values are.
template <class Value>
class EqualityPattern {
 public:
  void add(const Value& value, RowIndex place) { places_[value].push_back(place); }

  [[nodiscard]] std::multiset<std::vector<RowIndex>> groups() const {
    std::multiset<std::vector<RowIndex>> all;
    for (const auto& [value, places] : places_) all.insert(places);
    return all;
  }

 private:
  std::map<Value, std::vector<RowIndex>> places_;
};

void for_each_seen_row(const Observations& seen, const auto& visit) {
  for (std::size_t s = 0; s < seen.searches.size(); ++s) {
    for (std::size_t j = 0; j < seen.searches[s].rows.size(); ++j)
      visit(RowIndex{s, j}, seen.searches[s].rows[j]);
  }
}

bool shows_equal_s_terms(const Observations& seen, const PlainIndex& index) {
  EqualityPattern<Label> labels;
  EqualityPattern<std::string> words;
  for_each_seen_row(seen, [&](RowIndex place, const Observations::Row& /*row*/) {
    if (place.row > 0) return;
    labels.add(seen.searches[place.search].s_term, place);
    words.add(index.plan(place.search).s_term, place);
  });
  return labels.groups() == words.groups();
}

bool shows_equal_keywords(const Observations& seen, const PlainIndex& index) {
  EqualityPattern<Label> labels;
  EqualityPattern<std::pair<std::uint32_t, std::string>> words;
  for (std::size_t s = 0; s < seen.searches.size(); ++s) {
    for (const Label token : seen.searches[s].tokens) labels.add(token, {s});
    for (const std::string& word : index.plan(s).terms())
      words.add({index.plan(s).after_batch, word}, {s});
  }
  return labels.groups() == words.groups();
}

bool shows_equal_cross_tags(const Observations& seen, const PlainIndex& index) {
  EqualityPattern<std::optional<Label>> labels;
  EqualityPattern<std::tuple<scheme::Op, scheme::Id, std::string>> triples;
  for_each_seen_row(seen, [&](RowIndex place, const Observations::Row& row) {
    const PlainPlan& plan = index.plan(place.search);
    const PlainRow& plain = plan.rows[place.row];
    for (const Observations::Tag& tag : row.tags) labels.add(tag.label, place);
    for (const std::string& word : plan.x_terms) triples.add({plain.op, plain.id, word}, place);
  });
  return labels.groups() == triples.groups();
}

/// A search that meets one of the filter's own errors is left out later.
bool shows_filter_bits(const Observations& seen, const PlainIndex& index) {
  bool has_each_held_tag = true;
  std::size_t tags = 0;
  std::size_t surplus = 0;
  for_each_seen_row(seen, [&](RowIndex place, const Observations::Row& row) {
    const PlainPlan& plan = index.plan(place.search);
    const auto count = [&](std::optional<bool> is_set) {
      return static_cast<std::size_t>(
          std::ranges::count(row.tags, is_set, &Observations::Tag::is_set));
    };
    const std::size_t held = index.x_terms_held(plan, plan.rows[place.row]);
    has_each_held_tag &= count(std::nullopt) == 0 && count(true) >= held;
    tags += row.tags.size();
    surplus += count(true) > held ? 1U : 0U;
  });
  return has_each_held_tag && could_be_false_positives(surplus, tags);
}

bool shows_upload_order(const Observations& seen, const PlainIndex& index) {
  bool is_in_order = !seen.batch_sizes.empty();
  for_each_seen_row(seen, [&](RowIndex place, const Observations::Row& row) {
    is_in_order &= row.position == index.plan(place.search).rows[place.row].place_in_batch;
  });
  return is_in_order;
}

bool shows_batch_sizes(const Observations& seen, const History& history) {
  return std::ranges::equal(std::span(seen.batch_sizes).subspan(1), history.batches, {}, {},
                            [](const Batch& batch) { return batch.size(); });
}

[[noreturn]] void refuse_variant(const std::string& reason) {
  throw Error(concat(
      "the variant cannot be attacked, since its rows are not those of the history (", reason,
      "). The attacker takes the s-term to be the rarest word, and the first in byte "
      "order on a tie. Write dummy documents and searches in the workload"));
}

Observations observations_of_one_run(const RecordedRun& run, const GroundTruth& truth) {
  const PlainIndex& index = truth.index();
  Findings mismatches;
  if (check_alignment(run.view, index, mismatches)) check_matches(run.view, index, mismatches);
  if (!mismatches.empty()) refuse_variant(mismatches.front().evidence);
  for (std::size_t s = 0; s < run.answers.size(); ++s) {
    const auto matches = [&](std::size_t j) { return run.view.searches[s].rows[j].matches; };
    if (run.answers[s] != answer_from(index.plan(s), matches))
      refuse_variant(concat("the answer to search ", s + 1, " does not follow from them"));
  }

  Observations seen = truth.observations_of(run);
  if (!shows_equal_s_terms(seen, index)) refuse_variant("equal s-terms do not have equal rows");
  if (!shows_batch_sizes(seen, index.history())) seen.batch_sizes.clear();
  for (const auto& [channel, shows] :
       {std::pair(FindingKind::upload_order, &shows_upload_order),
        std::pair(FindingKind::filter_bits, &shows_filter_bits),
        std::pair(FindingKind::keyword_equality, &shows_equal_keywords),
        std::pair(FindingKind::cross_tag_equality, &shows_equal_cross_tags)}) {
    if (!shows(seen, index)) attack::erase_channel(channel, seen);
  }
  return seen;
}

/// The chance that a client which shuffles each batch, or sorts it by address, still leaves the
/// entry of every row in its own place.
double chance_of_upload_order(const PlainIndex& index) {
  const History& history = index.history();
  std::map<std::uint32_t, std::set<std::uint32_t>> places_by_batch;
  for (std::size_t s = 0; s < history.searches.size(); ++s) {
    for (const PlainRow& row : index.plan(s).rows)
      places_by_batch[row.batch].insert(row.place_in_batch);
  }
  double chance = 1;
  for (const auto& [batch, places] : places_by_batch) {
    const std::size_t entries = index.triples(batch) - index.triples(batch - 1);
    for (std::size_t taken = 0; taken < places.size(); ++taken)
      chance /= static_cast<double>(entries - taken);
  }
  return chance;
}

/// How many runs must all be in order before chance would do that less than once in a million.
int runs_to_confirm_upload_order(const PlainIndex& index) {
  constexpr double kLeastChance = 1e-6;
  const double chance = chance_of_upload_order(index);
  if (chance == 1) return 1;  // Each row is alone in its batch, so its place gives nothing away.
  int runs = 1;
  while (std::pow(chance, runs) >= kLeastChance) ++runs;
  return runs;
}

}  // namespace

Observations observations_of_variant(const std::function<RecordedRun()>& run_client,
                                     const GroundTruth& truth) {
  const auto is_in_order = [](const Observations& seen) {
    return attack::channels_in(seen).contains(FindingKind::upload_order);
  };
  // A client that hides the order fits it by chance on a small history, so one run may not do. The
  // other channels are long values and whole filters, which chance does not produce.
  const int runs = runs_to_confirm_upload_order(truth.index());
  Observations seen = observations_of_one_run(run_client(), truth);
  for (int done = 1; done < runs && is_in_order(seen); ++done)
    seen = observations_of_one_run(run_client(), truth);
  return seen;
}

}  // namespace espcks::audit
