#include "audit/history/cost.hpp"

#include <sys/resource.h>
#include <sys/sysinfo.h>

#include <unordered_map>

#include "espcks/error.hpp"
#include "support/text.hpp"

namespace espcks::audit {
namespace {

class CostCounter {
 public:
  explicit CostCounter(UpdatePolicy policy) : is_versioned_(policy != UpdatePolicy::as_written) {}

  HistoryCost count(const Workload& workload, std::size_t most_triples) {
    for (const Step& step : workload) {
      if (cost_.triples > most_triples) break;
      if (step.kind == Step::Kind::add || step.kind == Step::Kind::del) {
        change(step);
        continue;
      }
      if (step.kind == Step::Kind::commit || has_open_batch_) commit();
      if (step.kind == Step::Kind::search) search(step.words);
    }
    if (has_open_batch_) commit();
    return cost_;
  }

 private:
  using WordNumber = std::uint32_t;

  WordNumber number_of(std::string_view word) {
    const auto [place, is_new] = numbers_.try_emplace(word, static_cast<WordNumber>(rows_.size()));
    if (is_new) rows_.push_back(0);
    return place->second;
  }

  void count_triple(WordNumber word) {
    if (rows_[word]++ == 0) ++vocabulary_;
    ++cost_.triples;
  }

  void change(const Step& step) {
    has_open_batch_ = true;
    for (const std::string& word : step.words) {
      if (is_versioned_) {
        changes_[step.id][number_of(word)] = step.kind == Step::Kind::add;
      } else {
        count_triple(number_of(word));
      }
    }
  }

  void commit() {
    for (const auto& [id, changes] : std::exchange(changes_, {})) replace(documents_[id], changes);
    has_open_batch_ = false;
    ++cost_.batches;
    cost_.counters += vocabulary_;
  }

  /// R2 deletes all the words of a document that changes, and adds all those of its new version.
  void replace(std::vector<WordNumber>& words, const std::map<WordNumber, bool>& will_have) {
    const auto is_no_change = [&](const auto& change) {
      return std::ranges::binary_search(words, change.first) == change.second;
    };
    if (std::ranges::all_of(will_have, is_no_change)) return;
    for (const WordNumber word : words) count_triple(word);
    std::erase_if(words, [&](WordNumber word) { return will_have.contains(word); });
    std::vector<WordNumber> added;
    for (const auto& [word, is_added] : will_have) {
      if (is_added) added.push_back(word);
    }
    std::ranges::merge(std::exchange(words, {}), added, std::back_inserter(words));
    for (const WordNumber word : words) count_triple(word);
  }

  void search(const Words& words) {
    std::set<WordNumber> query;
    for (const std::string& word : words) query.insert(number_of(word));
    std::size_t rows = cost_.triples;
    for (const WordNumber word : query) rows = std::min(rows, rows_[word]);
    ++cost_.searches;
    cost_.cross_tags += rows * (std::max<std::size_t>(query.size(), 2) - 1);
  }

  bool is_versioned_;
  HistoryCost cost_;
  bool has_open_batch_ = false;
  std::unordered_map<std::string_view, WordNumber> numbers_;
  std::vector<std::size_t> rows_;  // by word
  std::size_t vocabulary_ = 0;     // the words that have a row
  /// By id: its words in ascending order, and for the open batch, whether it is to have each word
  /// that a step has named.
  std::unordered_map<std::string_view, std::vector<WordNumber>> documents_;
  std::map<std::string_view, std::map<WordNumber, bool>> changes_;
};

void require_at_most(std::size_t limit, std::size_t amount, std::string_view what) {
  if (amount > limit)
    throw Error(concat("this history is too large to audit: it has more than ", limit, " ", what));
}

/// The machine's memory and swap, or this process's limit if that is lower.
std::size_t most_memory() {
  struct sysinfo machine{};
  std::size_t bytes = SIZE_MAX;
  if (::sysinfo(&machine) == 0) bytes = (machine.totalram + machine.totalswap) * machine.mem_unit;
  for (const auto resource : {RLIMIT_DATA, RLIMIT_AS}) {
    if (rlimit limit{}; ::getrlimit(resource, &limit) == 0)
      bytes = std::min<std::size_t>(bytes, limit.rlim_cur);
  }
  return bytes;
}

void require_memory_for(const HistoryCost& cost) {
  // These are about half of what an audit takes, so that nothing is refused that would fit.
  const std::size_t least =
      300 * cost.triples + 700 * cost.cross_tags + 2000 * (cost.batches + cost.searches);
  constexpr std::size_t kMebibyte = 1U << 20U;
  if (least <= most_memory()) return;
  throw Error(concat("this history is too large to audit here: its ", cost.triples, " triples and ",
                     cost.cross_tags, " tested cross-tags need over ", least / kMebibyte,
                     " MiB, and this process can have ", most_memory() / kMebibyte));
}

}  // namespace

HistoryCost cost_of(const Workload& workload, UpdatePolicy policy, std::size_t most_triples) {
  return CostCounter(policy).count(workload, most_triples);
}

void require_auditable(const Workload& workload, scheme::Profile profile) {
  constexpr std::size_t kMostTriples = 20'000'000;
  // Up to about this many, what each batch sends again costs no more than the rest of an audit.
  constexpr std::size_t kFewBatches = 50;
  const HistoryCost cost = cost_of(workload, update_policy_of(profile), kMostTriples);
  require_at_most(kMostTriples, cost.triples,
                  "triples, where an edit under `repaired` counts all of its document's old and "
                  "new words; use fewer documents or fewer commits");
  require_at_most(10'000'000, cost.cross_tags, "cross-tags to test; use fewer searches");
  require_at_most(1'000'000, cost.batches + cost.searches, "batches and searches");
  require_memory_for(cost);
  if (cost.batches <= kFewBatches) return;
  require_at_most(10'000'000, cost.counters,
                  "counters to send, one for each keyword in each batch; use fewer commits");
  if (profile == scheme::Profile::repaired) return;
  require_at_most(1'000'000, cost.triples * (cost.batches - kFewBatches),
                  concat("triples times batches after the first ", kFewBatches,
                         ", and under `paper` and `odxt` each batch sends the whole filter; use "
                         "fewer commits, or `repaired`"));
}

}  // namespace espcks::audit
