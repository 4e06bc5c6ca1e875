#include "leakage/history/plain_index.hpp"

#include <unordered_set>

namespace espcks::audit {

PlainIndex::PlainIndex(const History& history) : history_(history) {
  for (const PlainSearch& search : history.searches) {
    for (const std::string& word : search.words) words_[word];
  }
  std::unordered_set<std::string_view> seen;
  std::size_t time = 0;
  for (std::uint32_t batch = 1; batch <= history.batches.size(); ++batch) {
    const std::size_t time_of_batch = time;
    for (const scheme::Triple& triple : history.batches[batch - 1]) {
      seen.insert(triple.w);
      if (const auto found = words_.find(triple.w); found != words_.end()) {
        Word& word = found->second;
        word.first_row.try_emplace({triple.op, triple.id}, word.rows.size());
        word.rows.push_back(
            {batch, time, triple.op, triple.id, static_cast<std::uint32_t>(time - time_of_batch)});
      }
      ++time;
    }
    vocabulary_.push_back(seen.size());
    triples_.push_back(time);
  }
  for (std::size_t s = 0; s < history.searches.size(); ++s)
    plans_.push_back(possible_plans(s).front());
}

std::size_t PlainIndex::distinct_triples(std::size_t batch) const {
  if (distinct_triples_.empty()) {
    std::set<std::pair<scheme::Value, std::string_view>> seen;
    for (const Batch& triples : history_.batches) {
      for (const scheme::Triple& triple : triples) seen.emplace(triple.id_op(), triple.w);
      distinct_triples_.push_back(seen.size());
    }
  }
  return distinct_triples_.at(batch - 1);
}

std::vector<PlainPlan> PlainIndex::possible_plans(std::size_t search) const {
  const std::uint32_t batch = history_.searches.at(search).after_batch;
  const std::set<std::string> query = history_.searches[search].query();
  const auto frequency = [&](const auto& word) { return rows(word, batch).size(); };
  const std::size_t least = frequency(*std::ranges::min_element(query, {}, frequency));
  std::vector<PlainPlan> plans;
  for (const std::string& word : query) {
    if (frequency(word) != least) continue;
    plans.push_back({batch, word, {query.begin(), query.end()}, rows(word, batch)});
    std::erase(plans.back().x_terms, word);
  }
  return plans;
}

std::span<const PlainRow> PlainIndex::rows(const std::string& word, std::uint32_t batch) const {
  const std::vector<PlainRow>& all = words_.at(word).rows;
  return {all.begin(), std::ranges::upper_bound(all, batch, {}, &PlainRow::batch)};
}

const PlainRow* PlainIndex::first(scheme::Op op, const scheme::Id& id, const std::string& word,
                                  std::uint32_t batch) const {
  const Word& known = words_.at(word);
  const auto found = known.first_row.find({op, id});
  if (found == known.first_row.end() || known.rows[found->second].batch > batch) return nullptr;
  return &known.rows[found->second];
}

std::size_t PlainIndex::x_terms_held(const PlainPlan& plan, const PlainRow& row) const {
  return static_cast<std::size_t>(std::ranges::count_if(plan.x_terms, [&](const auto& word) {
    return first(row.op, row.id, word, plan.after_batch) != nullptr;
  }));
}

Words PlainIndex::x_terms_gained(std::size_t search, std::size_t row, std::size_t batch) const {
  const PlainRow& of_s_term = plan(search).rows[row];
  Words gained;
  for (const std::string& word : plan(search).x_terms) {
    const PlainRow* added =
        first(of_s_term.op, of_s_term.id, word, static_cast<std::uint32_t>(batch));
    if (added != nullptr && added->batch == batch) gained.push_back(word);
  }
  return gained;
}

}  // namespace espcks::audit
