// The observers state facts about the view. Each fact is checked against the plaintext, and a true
// one is beyond a function unless the rule for its type, below, derives it from that function.
#include "leakage/compare.hpp"

#include <cmath>

#include "leakage/seen.hpp"
#include "leakage/view/observers.hpp"

namespace espcks::audit {
namespace {

template <class List>
std::size_t count_shared(const List& first, const List& second) {
  return static_cast<std::size_t>(std::ranges::count_if(
      first, [&](const auto& item) { return std::ranges::find(second, item) != second.end(); }));
}

std::vector<Label> labels_of(const CorrectedLeakage::Search& search) {
  std::vector<Label> labels;
  for (const auto& term : search.terms) labels.push_back(term.label);
  for (const auto& round : search.overtaken) {
    for (const auto& term : round.terms) labels.push_back(term.label);
  }
  return labels;
}

/// One rule for each type of fact. `is_true` reads the plaintext, and the other two answers read
/// the functions' values. An answer that a rule leaves out is "no". The rules are our reading of
/// what follows from a value. The witnesses in spec/workloads show each "no" for the paper's
/// function without them.
class Rules {
 public:
  Rules(const PlainIndex& index, const Comparison& so_far) : index_(index), so_far_(so_far) {}

  // Neither function says anything about the filter's bits. The estimate's standard deviation is
  // below 0.15 √N, and five times that is allowed.
  Judgement operator()(const fact::FilterLoad& load) const {
    const auto truth = static_cast<double>(index_.distinct_triples(load.batch));
    const double error = std::abs(static_cast<double>(load.triples) - truth);
    return {.is_true = error <= 0.75 * std::sqrt(truth)};
  }

  // Neither function counts a failing row's x-terms.
  Judgement operator()(const fact::XTermsHeld& count) const {
    const PlainPlan& plan = index_.plan(count.row.search);
    return {.is_true = count.held == index_.x_terms_held(plan, plain(count.row))};
  }

  // Neither function ties an update to an earlier search.
  Judgement operator()(const fact::LaterAdded& link) const {
    return {.is_true = !index_.x_terms_gained(link.row.search, link.row.row, link.batch).empty()};
  }

  // Of a search's keywords, the paper's function shows only whether its s-term was one before.
  Judgement operator()(const fact::SharedTerms& shared) const {
    const auto& [search, earlier, keywords] = shared;
    const bool has_same_s_term =
        paper(search).s_term && paper(search).s_term == paper(earlier).s_term;
    return {.is_true = keywords <= count_shared(query(search), query(earlier)),
            .in_paper = keywords == 1 && has_same_s_term,
            .in_corrected = keywords <= count_shared(labels_of(corrected(search)),
                                                     labels_of(corrected(earlier)))};
  }

  // An empty Upd(q) shows that some keyword is absent. For a search of one word, that says how many
  // are. That it has one word is a fact of its own, and is not counted twice.
  Judgement operator()(const fact::AbsentTerms& absent) const {
    const std::uint32_t batch = index_.plan(absent.search).after_batch;
    const auto never_added = std::ranges::count_if(
        query(absent.search), [&](const auto& word) { return index_.rows(word, batch).empty(); });
    const auto& terms = corrected(absent.search).terms;
    const auto declared = std::ranges::count(terms, false, &CorrectedLeakage::Term::is_present);
    return {.is_true = std::cmp_equal(absent.keywords, never_added),
            .in_paper = paper(absent.search).upd.empty() && terms.size() == 1,
            .in_corrected = std::cmp_equal(absent.keywords, declared)};
  }

  // The paper's function never names an x-term.
  Judgement operator()(const fact::SameCrossTag& repeat) const {
    const auto& [row, earlier] = repeat;
    const bool is_one_document =
        plain(row).id == plain(earlier).id && plain(row).op == plain(earlier).op;
    const std::size_t shared_x_terms =
        count_shared(index_.plan(row.search).x_terms, index_.plan(earlier.search).x_terms);
    return {
        .is_true = is_one_document && shared_x_terms > 0,
        .in_corrected = count_shared(corrected(row).cross_tags, corrected(earlier).cross_tags) > 0};
  }

  // TimeDB(q) gives the matches of documents that are still there, and no others.
  Judgement operator()(const fact::RowMatches& match) const {
    return {.is_true = index_.matches(index_.plan(match.row.search), plain(match.row)),
            .in_paper = paper(match.row.search).is_result[match.row.row],
            .in_corrected = corrected(match.row).matches};
  }

  // The paper's L_Update is empty, so it gives neither this size nor the next.
  Judgement operator()(const fact::BatchSize& size) const {
    return {.is_true = size.triples == index_.history().batches[size.batch - 1].size(),
            .in_corrected = size.triples == corrected_update(size.batch).triples};
  }

  // If C is padded (R4), its length follows from the batches' sizes. Those are facts of their own,
  // and are not counted twice.
  Judgement operator()(const fact::VocabularySize& size) const {
    const bool is_given = size.keywords == corrected_update(size.batch).counters;
    if (is_given && index_.history().keyword_bound)
      return {.is_true = true, .in_paper = true, .in_corrected = true};
    return {.is_true = size.keywords == index_.vocabulary(static_cast<std::uint32_t>(size.batch)),
            .in_corrected = is_given};
  }

  // Each result in TimeDB(q) has a timestamp for each keyword, so any result shows their number.
  Judgement operator()(const fact::QuerySize& size) const {
    return {.is_true = size.keywords == query(size.search).size(),
            .in_paper = !paper(size.search).time_db.empty(),
            .in_corrected = size.keywords == corrected(size.search).terms.size()};
  }

  // With one timestamp for a batch, neither function orders its triples. But if all of them are
  // rows of this search, then their places are just the order of the rows. The batch's size is a
  // fact of its own, and is not counted twice.
  Judgement operator()(const fact::PlaceInBatch& place) const {
    const std::vector<std::size_t>& upd = paper(place.row.search).upd;
    const std::size_t batch = upd[place.row.row];
    const bool is_implied =
        std::ranges::equal_range(upd, batch).size() == corrected_update(batch).triples;
    return {.is_true = place.entry == plain(place.row).place_in_batch,
            .in_paper = is_implied,
            .in_corrected = is_implied};
  }

  // This is about the view alone, so the plaintext cannot refute it.
  Judgement operator()(const fact::RowsKeepOrder& /*order*/) const { return {.is_true = true}; }

 private:
  [[nodiscard]] std::set<std::string> query(std::size_t search) const {
    return index_.history().searches[search].query();
  }
  [[nodiscard]] const PlainRow& plain(RowIndex row) const {
    return index_.plan(row.search).rows[row.row];
  }
  [[nodiscard]] const PaperLeakage::Search& paper(std::size_t search) const {
    return so_far_.searches[search].allowed.paper;
  }
  [[nodiscard]] const CorrectedLeakage::Search& corrected(std::size_t search) const {
    return so_far_.searches[search].allowed.corrected;
  }
  [[nodiscard]] const CorrectedLeakage::Row& corrected(RowIndex row) const {
    return corrected(row.search).rows[row.row];
  }
  [[nodiscard]] const CorrectedLeakage::Update& corrected_update(std::size_t batch) const {
    return so_far_.updates[batch - 1].allowed.corrected;
  }

  const PlainIndex& index_;
  const Comparison& so_far_;
};

/// A client that shuffles a batch puts some entries in their own place by chance. So the places
/// count only if all are right, and for a variant even that may be chance. Where they do not count,
/// the statistical fact about the same order takes their place.
void keep_one_kind_of_order(std::vector<Fact>& facts, const Rules& rules, bool is_variant) {
  const bool places_count = !is_variant && std::ranges::all_of(facts, [&](const Fact& fact) {
    return !is<fact::PlaceInBatch>(fact) || std::visit(rules, fact).is_true;
  });
  std::erase_if(facts, places_count ? is<fact::RowsKeepOrder> : is<fact::PlaceInBatch>);
}

void add_what_was_seen(const View& view, Comparison& comparison) {
  CorrectedLeakage seen = seen_in(view);
  for (std::size_t u = 0; u < seen.updates.size(); ++u)
    comparison.updates[u].seen = seen.updates[u];
  for (std::size_t s = 0; s < seen.searches.size(); ++s)
    comparison.searches[s].seen = std::move(seen.searches[s]);
}

}  // namespace

Comparison compare(const View& view, const PlainIndex& index,
                   const std::vector<RowIndex>& false_positives, bool is_variant) {
  Comparison comparison = what_is_allowed(index);
  // The match bit is part of the corrected leakage, even where the filter erred.
  for (const auto& [s, j] : false_positives)
    comparison.searches[s].allowed.corrected.rows[j].matches = true;
  add_what_was_seen(view, comparison);

  const Rules rules(index, comparison);
  std::vector<Fact> facts = observe(view);
  keep_one_kind_of_order(facts, rules, is_variant);
  for (const Fact& fact : facts) {
    const Judgement judgement = std::visit(rules, fact);
    if (!judgement.is_true) {
      comparison.false_facts.push_back(fact);
      continue;
    }
    ++comparison.true_facts;
    if (judgement.in_paper) continue;
    const std::size_t step = batch_or_search_of(fact);
    Beyond& beyond = phase_of(fact) == Phase::update ? comparison.updates[step - 1].beyond
                                                     : comparison.searches[step].beyond;
    (judgement.in_corrected ? beyond.only_the_papers : beyond.both_functions).push_back(fact);
  }
  return comparison;
}

Comparison what_is_allowed(const PlainIndex& index) {
  PaperLeakage paper = paper_leakage(index);
  CorrectedLeakage corrected = corrected_leakage(index);
  Comparison comparison;
  for (std::size_t u = 0; u < paper.updates.size(); ++u)
    comparison.updates.push_back({.allowed = {paper.updates[u], corrected.updates[u]}});
  for (std::size_t s = 0; s < paper.searches.size(); ++s) {
    comparison.searches.push_back(
        {.allowed = {std::move(paper.searches[s]), std::move(corrected.searches[s])}});
  }
  return comparison;
}

std::vector<Fact> shown_only_by(const View& other, const PlainIndex& index,
                                const Comparison& comparison) {
  std::set<std::size_t> types_shown;
  comparison.for_each_step([&](const Beyond& beyond) {
    for (const Fact& fact : beyond.only_the_papers) types_shown.insert(fact.index());
  });
  // A padded size is right now and then, so one that is ever wrong was not shown.
  for (const Fact& fact : comparison.false_facts) types_shown.erase(fact.index());
  std::vector<Fact> facts;
  for (const Fact& fact : observe(other)) {
    const Judgement judgement = judge(fact, index, comparison);
    if (judgement.in_corrected && !judgement.in_paper && types_shown.insert(fact.index()).second)
      facts.push_back(fact);
  }
  return facts;
}

Judgement judge(const Fact& fact, const PlainIndex& index, const Comparison& so_far) {
  return std::visit(Rules(index, so_far), fact);
}

std::vector<Fact> Beyond::of(LeakageFunction function) const {
  if (function == LeakageFunction::corrected) return both_functions;
  std::vector<Fact> all;
  std::ranges::merge(both_functions, only_the_papers, std::back_inserter(all), std::less<>());
  return all;
}

}  // namespace espcks::audit
