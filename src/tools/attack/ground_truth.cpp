#include "tools/attack/attack.hpp"

namespace espcks::audit {

using attack::Observations;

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
  std::ranges::set_difference(names, history.dummies, std::back_inserter(documents_));
  dummy_documents_ = names.size() - documents_.size();
}

attack::PriorKnowledge GroundTruth::knowledge_of(const Names& documents) const {
  attack::PriorKnowledge knowledge{
      vocabulary_.size(), {}, documents_.size() - documents.size() + dummy_documents_};
  for (const auto& [id, version] : versions_) {
    if (documents.contains(history_.names.at(id))) knowledge.versions.push_back(version);
  }
  return knowledge;
}

Observations GroundTruth::claimed() const {
  Observations seen;
  for (const auto& [after_batch, time_db, upd, s_term, is_result] :
       paper_leakage(index_).searches) {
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

Observations GroundTruth::observations_of(const RecordedRun& run) const {
  std::vector<attack::Answer> fetched;
  for (const std::set<scheme::Id>& answer : run.answers) {
    fetched.emplace_back();
    for (const scheme::Id& id : answer) fetched.back()[id] = versions_.at(id).added;
  }
  Observations seen = attack::observations_in(run.view, fetched);
  // Our `repaired` sorts each upload. What a variant does is found out from its view.
  if (!run.subject.is_variant && run.view.param.profile == scheme::Profile::repaired)
    attack::erase_channel(FindingKind::upload_order, seen);
  return seen;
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
  Scores scores{.capped = naming.capped, .was_cut_short = naming.was_cut_short};
  for (std::size_t s = 0; s < naming.words.size(); ++s) {
    Words& named = scores.named.emplace_back();
    for (const attack::WordRank word : naming.words[s]) named.push_back(vocabulary_.at(word));
    if (history_.searches[s].is_dummy) continue;
    const auto mark = [&](Score& score, const std::string& word) {
      score.named += std::ranges::binary_search(named, word) ? 1U : 0U;
      ++score.of;
    };
    mark(scores.s_terms, index_.plan(s).s_term);
    for (const std::string& word : index_.plan(s).x_terms) mark(scores.x_terms, word);
    const std::set<std::string> query = history_.searches[s].query();
    const auto mark_whole = [&](Score& score) {
      score.named += std::ranges::equal(named, query) ? 1U : 0U;
      ++score.of;
    };
    mark_whole(scores.queries);
    if (query.size() > 1)
      mark_whole(query.size() == 2 ? scores.two_word_queries : scores.longer_queries);
  }
  return scores;
}

}  // namespace espcks::audit
