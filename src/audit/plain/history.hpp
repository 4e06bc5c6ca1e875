#pragma once

#include <map>
#include <set>

#include "audit/plain/workload.hpp"
#include "scheme/blocks/triple.hpp"
#include "scheme/crypto/random.hpp"

namespace espcks::audit {

/// How a workload's lines become triples.
enum class Layer : std::uint8_t {
  as_written,
  versioned,  // through R2
  vault,      // through R2, with a vault's two keywords, and without batches that change nothing
};

inline Layer layer_of(scheme::Profile profile) {
  return profile == scheme::Profile::repaired ? Layer::versioned : Layer::as_written;
}

using Names = std::set<std::string>;

struct PlainSearch {
  std::uint32_t after_batch = 0;
  std::vector<std::string> words;  // as written
  Names expected;                  // by intersecting plaintext sets
  std::set<scheme::Id> expected_ids;

  [[nodiscard]] std::set<std::string> query() const { return {words.begin(), words.end()}; }
};

/// What the scheme is asked to do, in the clear.
struct History {
  std::vector<std::vector<scheme::Triple>> batches;  // batch b is batches[b - 1]
  std::vector<PlainSearch> searches;
  std::map<scheme::Id, std::string> names;  // the workload's id behind each of the scheme's
  /// No search comes while an id has both a deletion and a word.
  bool keeps_precondition = true;

  /// "?" for an id that was never issued.
  [[nodiscard]] std::string name_of(const scheme::Id& id) const;
  [[nodiscard]] Names names_of(const std::set<scheme::Id>& ids) const;
  [[nodiscard]] std::size_t triples() const;
  /// A name for each id of the triples: "1" for a document's first version, then "1.2" and so on.
  [[nodiscard]] std::map<scheme::Id, std::string> version_names() const;
};

/// Without `random`, ids are counters: the worst case for anything that leans on their being
/// random.
History make_history(const Workload& workload, Layer layer, crypto::Random* random = nullptr);

/// Ids differ from one random id in one byte, which shows a client that compares only a part. If
/// that id is taken, they are wholly random. Nearly all stay the same when other documents leave.
History make_seeded_history(const Workload& workload, Layer layer, std::uint64_t seed);

/// Calls `update(b)` for each batch and `search(s)` for each search, in the order of events.
void in_order(std::size_t batches, const auto& searches, const auto& update, const auto& search) {
  std::size_t next = 0;
  for (std::uint32_t batch = 0; batch <= batches; ++batch) {
    if (batch > 0) update(batch);
    for (; next < searches.size() && searches[next].after_batch == batch; ++next) search(next);
  }
}

}  // namespace espcks::audit
