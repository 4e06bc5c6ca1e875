#pragma once

#include "scheme/blocks/lfka.hpp"
#include "scheme/tuned/prfs.hpp"

/// Algorithm 3, the client's side. It needs the keys and nothing of the owner's state.
/// Rounds 2 and 3 take any run of the s-term's rows, so a long list can travel in frames.
namespace espcks::scheme {

/// Q with the least frequent keyword in front.
struct Plan {
  STerm s_term;
  std::vector<Keyword> x_terms;
};

/// The rows j = first to first + size - 1, where j counts from 1.
struct RowRange {
  std::uint64_t first = 1;
  std::size_t size = 0;
};

Tokens round_1(const Keys& sk, const Query& Q, const Nonce& r);

Plan plan_search(const Query& Q, STerm s_term);
Plan plan_search(const Keys& sk, const Query& Q, const Nonce& r, const Frequencies& reply);

/// Round 2 up to its shuffle. It draws nothing, so the next frame's can be made ahead of time.
std::vector<Row> make_rows(const Keys& sk, const Plan& plan, RowRange range,
                           const Workers& workers);
Rows round_2(std::vector<Row> rows, crypto::Random& random);

Probes round_3(const Keys& sk, const Parameters& param, RowRange range, const Positions& reply,
               crypto::Random& random);

/// Applies the matching rows of `range` to the answer. Ranges come in ascending order.
/// Returns the ids that these rows delete, in their order.
std::vector<Id> apply_matches(const Keys& sk, const Plan& plan, RowRange range,
                              const Matches& reply, std::set<Id>& IdRList);

}  // namespace espcks::scheme
