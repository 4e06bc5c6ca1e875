#pragma once

#include "scheme/party/link.hpp"
#include "scheme/tuned/search.hpp"

namespace espcks::party {

/// Throws unless the query has 1 to 64 keywords.
void require_searchable(const scheme::Query& query);

/// What a search found out besides its answer.
struct SearchDetails {
  std::size_t restarts = 0;
  std::uint64_t rows = 0;
  std::vector<scheme::Id> deleted;  // the ids of the deletions that matched, from the oldest
};

/// Algorithm 3 over a link. `state` is the last one heard from the server, and is renewed if an
/// update has come since.
std::set<scheme::Id> search(Link& link, const scheme::Keys& sk, wire::State& state,
                            const scheme::Query& query, crypto::Random& random,
                            const Workers& workers = {}, SearchDetails* details = nullptr);

}  // namespace espcks::party
