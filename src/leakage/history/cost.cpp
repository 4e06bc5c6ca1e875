#include "leakage/history/cost.hpp"

#include <unordered_map>

#include "espcks/error.hpp"
#include "support/memory.hpp"
#include "support/text.hpp"

namespace espcks::audit {
namespace {

/// Makes each batch, counts it and drops it.
class CostCounter {
 public:
  CostCounter(UpdatePolicy policy, KeywordBound bound)
      : batcher_(policy,
                 [this](const std::string& name) {
                   cost_.bytes_kept += name.size();
                   return scheme::Id{};
                 }),
        bound_(bound) {}

  HistoryCost count(const Workload& workload, std::size_t most_triples) {
    for (const Step& written : workload) {
      if (cost_.triples > most_triples) break;
      const Step step = with_numbered_words(written);
      count_batch(batcher_.take(step));
      if (step.kind == StepKind::search) count_search(step.words);
    }
    count_batch(batcher_.end_open_batch());
    return cost_;
  }

 private:
  struct Word {
    std::size_t bytes = 0;
    std::size_t rows = 0;
  };

  /// A word becomes the four bytes of its number, which are quick to copy however long it is.
  Step with_numbered_words(const Step& step) {
    Step numbered{step.kind, step.id};
    for (const std::string& word : step.words) {
      const auto next = static_cast<std::uint32_t>(words_.size());
      const auto [place, is_new] = numbers_.try_emplace(word, next);
      if (is_new) words_.push_back({.bytes = word.size()});
      numbered.words.emplace_back(text_of(big_endian(place->second)));
    }
    return numbered;
  }

  Word& word_of(const std::string& numbered_word) {
    return words_[from_big_endian<std::uint32_t>(bytes_of(numbered_word))];
  }

  void count_batch(const std::optional<Batch>& batch) {
    if (!batch) return;
    for (const scheme::Triple& triple : *batch) {
      Word& word = word_of(triple.w);
      cost_.bytes_kept += word.bytes;
      if (word.rows++ > 0) continue;
      ++cost_.keywords;
      bytes_of_keywords_ += word.bytes;
    }
    cost_.bytes_hashed += bytes_of_keywords_;
    cost_.triples += batch->size();
    cost_.counters += bound_ ? std::min<std::size_t>(cost_.triples, *bound_) : cost_.keywords;
    ++cost_.batches;
  }

  void count_search(const Words& words) {
    const std::set<std::string> query(words.begin(), words.end());
    std::size_t rows = cost_.triples;
    for (const std::string& word : query) rows = std::min(rows, word_of(word).rows);
    // Any of the rarest may be the s-term.
    std::size_t longest = 0;
    for (const std::string& word : query) {
      if (word_of(word).rows == rows) longest = std::max(longest, word_of(word).bytes);
    }
    cost_.bytes_hashed += rows * longest;
    cost_.cross_tags += rows * (std::max<std::size_t>(query.size(), 2) - 1);
    ++cost_.searches;
  }

  Batcher batcher_;
  KeywordBound bound_;
  HistoryCost cost_;
  std::unordered_map<std::string_view, std::uint32_t> numbers_;
  std::vector<Word> words_;            // by number
  std::size_t bytes_of_keywords_ = 0;  // those that have a row
};

constexpr std::size_t kMostCounters = 10'000'000;

void require_at_most(std::size_t limit, std::size_t amount, std::string_view what) {
  if (amount > limit)
    throw Error(concat("this history is too large to audit: it has more than ", limit, " ", what));
}

void require_memory_for(const HistoryCost& cost) {
  // These are about half of what an audit takes, so that nothing is refused that would fit.
  const std::size_t least = 300 * cost.triples + cost.bytes_kept + 700 * cost.cross_tags +
                            2000 * (cost.batches + cost.searches);
  constexpr std::size_t kMebibyte = 1U << 20U;
  if (least <= most_memory()) return;
  throw Error(concat("this history is too large to audit here: its ", cost.triples, " triples and ",
                     cost.cross_tags, " tested cross-tags need over ", least / kMebibyte,
                     " MiB, and this process can have ", most_memory() / kMebibyte));
}

}  // namespace

HistoryCost cost_of(const Workload& workload, UpdatePolicy policy, std::size_t most_triples,
                    KeywordBound bound) {
  if (policy == UpdatePolicy::vault) policy = UpdatePolicy::versioned;
  return CostCounter(policy, bound).count(workload, most_triples);
}

void require_short_words(const HistoryCost& cost) {
  require_at_most(1'000'000'000, cost.bytes_kept,
                  "bytes in the keywords and ids of its triples; use shorter ones, or fewer edits");
  require_at_most(10'000'000'000, cost.bytes_hashed,
                  "bytes of keywords to hash for its counters and rows; use shorter ones");
}

void require_paddable(const HistoryCost& cost, scheme::Profile profile, KeywordBound bound) {
  if (!bound) return;
  if (profile != scheme::Profile::repaired)
    throw Error("--pad-counters is an option of the profile `repaired`");
  if (cost.keywords > *bound) {
    throw Error(concat("this history has ", counted(cost.keywords, "keyword"),
                       ", and --pad-counters allows ", *bound));
  }
  require_at_most(
      kMostCounters, cost.counters,
      "counters to send, with their padding; use a smaller --pad-counters, or fewer commits");
}

void require_auditable(const Workload& workload, scheme::Profile profile, KeywordBound bound) {
  constexpr std::size_t kMostTriples = 20'000'000;
  // Up to about this many, what each batch sends again costs no more than the rest of an audit.
  constexpr std::size_t kFewBatches = 50;
  const HistoryCost cost = cost_of(workload, update_policy_of(profile), kMostTriples, bound);
  require_at_most(kMostTriples, cost.triples,
                  "triples, where an edit under `repaired` counts all of its document's old and "
                  "new words; use fewer documents or fewer commits");
  require_at_most(10'000'000, cost.cross_tags, "cross-tags to test; use fewer searches");
  require_at_most(kMostAuditedSteps, cost.batches + cost.searches, "batches and searches");
  require_short_words(cost);
  require_memory_for(cost);
  require_paddable(cost, profile, bound);
  if (cost.batches <= kFewBatches) return;
  require_at_most(kMostCounters, cost.counters,
                  "counters to send, one for each keyword in each batch; use fewer commits");
  if (profile == scheme::Profile::repaired) return;
  require_at_most(1'000'000, cost.triples * (cost.batches - kFewBatches),
                  concat("triples times batches after the first ", kFewBatches,
                         ", and under `paper` and `odxt` each batch sends the whole filter; use "
                         "fewer commits, or `repaired`"));
}

}  // namespace espcks::audit
