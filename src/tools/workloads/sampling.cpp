#include "tools/workloads/sampling.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "espcks/error.hpp"
#include "support/text.hpp"

namespace espcks::audit {
namespace {

std::vector<const Document*> with_keywords(std::span<const Document> documents) {
  std::vector<const Document*> found;
  for (const Document& document : documents) {
    if (!document.keywords.empty()) found.push_back(&document);
  }
  if (found.empty()) throw Error("there is no document with a keyword to audit");
  return found;
}

bool has(const Document& document, const std::string& word) {
  return std::ranges::binary_search(document.keywords, word);
}

/// The x-terms that a document could lose or gain so that a query's answer changes and its rows do
/// not. Such edits are the ones that expose wrong answers (F3) and linked updates (F2).
struct Edit {
  const Document* document = nullptr;
  Words to_drop;
  Words to_gain;

  /// A word to gain is rarer than a word to drop, so it counts for more.
  [[nodiscard]] int priority() const {
    return (to_drop.empty() ? 0 : 1) + (to_gain.empty() ? 0 : 2);
  }
};

std::vector<Edit> possible_edits(const std::vector<const Document*>& documents,
                                 const std::vector<Words>& queries) {
  std::vector<Edit> edits;
  for (const Document* document : documents) edits.push_back({document});
  std::map<std::string_view, std::vector<Edit*>> holders;  // of each word of a query
  for (const Words& query : queries) {
    for (const std::string& word : query) holders[word];
  }
  for (Edit& edit : edits) {
    for (const std::string& word : edit.document->keywords) {
      if (const auto found = holders.find(word); found != holders.end())
        found->second.push_back(&edit);
    }
  }
  for (const Words& query : queries) {
    const auto frequency = [&](const std::string& word) { return holders.at(word).size(); };
    Words x_terms = query;
    std::ranges::sort(x_terms);
    const std::string s_term = *std::ranges::min_element(x_terms, {}, frequency);
    std::erase(x_terms, s_term);
    if (x_terms.empty()) continue;
    for (Edit* edit : holders.at(s_term)) {
      Words missing = x_terms;
      std::erase_if(missing, [&](const auto& word) { return has(*edit->document, word); });
      if (missing.empty()) {
        edit->to_drop.push_back(x_terms.front());
      } else {
        edit->to_gain.push_back(missing.front());
      }
    }
  }
  return edits;
}

/// Ends the workload's batch whenever it is full.
struct Batches {
  Workload& workload;
  std::size_t most_pairs = 0;
  std::size_t pairs = 0;

  void make_room_for(const Document& document) {
    if (pairs >= most_pairs) {
      workload.push_back({StepKind::commit});
      pairs = 0;
    }
    pairs += document.keywords.size();
  }
};

void ask(Workload& workload, const std::vector<Words>& queries) {
  for (const Words& query : queries) workload.push_back({StepKind::search, "", query});
}

}  // namespace

std::vector<Words> sample_queries(std::span<const Document> documents, std::size_t count,
                                  crypto::Random& random) {
  const auto usable = with_keywords(documents);
  std::vector<Words> queries;
  for (std::size_t q = 0; q < count; ++q) {
    const Document& source = *random.pick(usable);
    // Words that a second document has too give longer rows, and rows that fail.
    const Document& other = *random.pick(usable);
    Words common;
    std::ranges::set_intersection(source.keywords, other.keywords, std::back_inserter(common));
    const bool has_common_words = q % 2 == 0 && !common.empty();
    const bool mixes_documents = q % 4 == 3;
    const bool has_absent_word = q % 16 == 11;
    const std::size_t length = 1 + q % 5;

    std::set<std::string> words;
    for (std::size_t i = 0; i < length; ++i) {
      words.insert(random.pick(has_common_words ? common : source.keywords));
    }
    Words& query = queries.emplace_back(words.begin(), words.end());
    if (mixes_documents) query.back() = random.pick(other.keywords);
    if (has_absent_word) query.back() = concat("absent", random.below(1'000'000'000));
  }
  return queries;
}

Workload add_then_search(std::span<const Document> documents, const std::vector<Words>& queries,
                         std::size_t batch_pairs) {
  Workload workload;
  Batches batches{workload, batch_pairs};
  for (const Document* document : with_keywords(documents)) {
    batches.make_room_for(*document);
    workload.push_back({StepKind::add, document->name, document->keywords});
  }
  ask(workload, queries);
  return workload;
}

Workload add_search_edit_search(std::span<const Document> documents,
                                const std::vector<Words>& queries, crypto::Random& random,
                                std::size_t batch_pairs) {
  Workload workload = add_then_search(documents, queries, batch_pairs);
  Batches batches{workload, batch_pairs};
  auto usable = with_keywords(documents);
  random.shuffle(usable);
  std::vector<Edit> edits = possible_edits(usable, queries);
  std::ranges::sort(edits, std::greater(), &Edit::priority);
  const std::size_t tenth = (edits.size() + 9) / 10;
  for (std::size_t i = 0; i < std::min(2 * tenth, edits.size()); ++i) {
    const auto& [document, to_drop, to_gain] = edits[i];
    batches.make_room_for(*document);
    const bool is_removed = i % 2 == 1;
    if (is_removed) {
      workload.push_back({StepKind::del, document->name, document->keywords});
      continue;
    }
    const std::string dropped = random.pick(to_drop.empty() ? document->keywords : to_drop);
    workload.push_back({StepKind::del, document->name, {dropped}});
    workload.push_back(
        {StepKind::add, document->name, {to_gain.empty() ? "edited" : random.pick(to_gain)}});
  }
  ask(workload, queries);
  return workload;
}

}  // namespace espcks::audit
