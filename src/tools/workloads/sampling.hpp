#pragma once

#include "leakage/history/workload.hpp"
#include "scheme/crypto/random.hpp"

namespace espcks::audit {

struct Document {
  std::string name;
  Words keywords;  // sorted
};

/// Queries of 1 to 5 words. Most come from one document; some mix two, or have an absent word.
std::vector<Words> sample_queries(std::span<const Document> documents, std::size_t count,
                                  crypto::Random& random);

/// Adds the documents, and asks the queries once. A batch ends once it has `batch_pairs` pairs.
Workload add_then_search(std::span<const Document> documents, const std::vector<Words>& queries,
                         std::size_t batch_pairs = SIZE_MAX);

/// The same, and then it edits a tenth of the documents, removes another tenth, and asks the
/// queries again. The changes favour documents and words that the queries touch.
Workload add_search_edit_search(std::span<const Document> documents,
                                const std::vector<Words>& queries, crypto::Random& random,
                                std::size_t batch_pairs = SIZE_MAX);

}  // namespace espcks::audit
