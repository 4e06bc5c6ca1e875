#pragma once

#include <map>
#include <set>

#include "leakage/history/batcher.hpp"
#include "scheme/crypto/random.hpp"

/// The plaintext side of an audit, which the server never sees.
///
/// A workload (workload.hpp) is the file that a user writes. A `History` is what the scheme is then
/// asked to do: batches of triples, and searches with their right answers. plain_index.hpp arranges
/// a history by keyword, and ../functions.cpp computes from that what the server may learn.
namespace espcks::audit {

using Names = std::set<std::string>;
using Answer = std::set<scheme::Id>;

struct PlainSearch {
  std::uint32_t after_batch = 0;
  std::vector<std::string> words;  // as written
  Names expected;                  // by intersecting plaintext sets
  Answer expected_ids;
  bool is_dummy = false;

  [[nodiscard]] std::set<std::string> query() const { return {words.begin(), words.end()}; }
};

/// The public bound on the number of keywords with which the repair R4 pads the counters, if it
/// does.
using KeywordBound = std::optional<std::uint32_t>;

/// What the scheme is asked to do, in the clear.
struct History {
  KeywordBound keyword_bound;  // Setup gets it
  std::vector<Batch> batches;  // batch b is batches[b - 1]
  std::vector<PlainSearch> searches;
  std::map<scheme::Id, std::string> names;  // the workload's id behind each of the scheme's
  Names dummies;                            // the documents that are there only as padding
  /// Whether every search comes at a time when each id that has lost a word has lost them all.
  /// Only then does `paper` give right answers.
  bool keeps_precondition = true;
  std::optional<DocumentEdit> first_edit;  // only if R2 makes the batches

  /// "?" for an id that was never issued.
  [[nodiscard]] std::string name_of(const scheme::Id& id) const;
  [[nodiscard]] Names names_of(const Answer& ids) const;
  [[nodiscard]] std::size_t triples() const;
  /// A name for each id of the triples: "1" for a document's first version, then "1.2" and so on.
  [[nodiscard]] std::map<scheme::Id, std::string> version_names() const;
};

/// Without `random`, the ids are 0, 1, 2 and so on. That exposes any part of the scheme that is
/// secure only if ids are random.
History make_history(const Workload& workload, UpdatePolicy policy,
                     crypto::Random* random = nullptr);

/// The history that a profile is given.
History make_history(const Workload& workload, scheme::Profile profile, KeywordBound bound);

/// For testing a client. Most ids are one common random id with a single byte changed, which
/// exposes a client that compares only part of an id. An id depends on the seed and on its
/// document's name, so it nearly always survives when the shrinker takes other documents out.
History make_seeded_history(const Workload& workload, UpdatePolicy policy, std::uint64_t seed);

/// Calls `update(b)` for each batch and `search(s)` for each search, in the order of events.
void in_order(std::size_t batches, const auto& searches, const auto& update, const auto& search) {
  std::size_t next = 0;
  for (std::uint32_t batch = 0; batch <= batches; ++batch) {
    if (batch > 0) update(batch);
    for (; next < searches.size() && searches[next].after_batch == batch; ++next) search(next);
  }
}

}  // namespace espcks::audit
