#include "scheme/party/user.hpp"

#include <future>

#include "support/text.hpp"

namespace espcks::party {
namespace {

scheme::Plan find_s_term(Link& link, const scheme::Keys& sk, wire::State& state,
                         const scheme::Query& query, std::size_t& restarts) {
  constexpr std::size_t kAttempts = 100;
  for (; restarts < kAttempts; ++restarts) {
    wire::Message reply = link.exchange(scheme::round_1(sk, query, state.r));  // [A3.4]
    const auto* newer = std::get_if<wire::State>(&reply);
    if (newer == nullptr) {
      const auto frequencies = Link::expect<scheme::Frequencies>(std::move(reply));
      return scheme::plan_search(sk, query, state.r, frequencies);
    }
    if (newer->param != state.param || newer->batch <= state.batch) {
      throw Error("the server answered with a state that is not a later one");
    }
    state = *newer;  // [E4]
  }
  throw Error("updates keep overtaking this search; try again");
}

}  // namespace

void require_searchable(const scheme::Query& query) {
  if (query.empty()) throw Error("the query has no word to search for");
  if (query.size() > wire::kMaxTerms) {
    throw Error(concat("the query has ", query.size(), " terms; the limit is ", wire::kMaxTerms));
  }
}

// Round 1 fixes the number of rows, and no update changes a row. So a search that an update
// overtakes after round 1 still answers from the state before it.
std::set<scheme::Id> search(Link& link, const scheme::Keys& sk, wire::State& state,
                            const scheme::Query& query, crypto::Random& random,
                            const Workers& workers, SearchDetails* details) {
  require_searchable(query);
  std::size_t restarts = 0;
  const scheme::Plan plan = find_s_term(link, sk, state, query, restarts);
  const std::uint64_t rows = plan.s_term.cnt;
  if (details != nullptr) *details = {restarts, rows};
  if (rows > state.entries) throw Error("the server sent a counter larger than its index");

  const std::size_t per_frame = wire::rows_per_frame(plan.x_terms.size());
  const auto range_at = [&](std::size_t begin) {
    return scheme::RowRange{.first = begin + 1,
                            .size = std::min<std::size_t>(per_frame, rows - begin)};
  };
  const auto make_rows = [&](std::size_t begin) {
    return scheme::make_rows(sk, plan, range_at(begin), workers);
  };
  auto next_rows = std::async(std::launch::deferred, make_rows, 0);

  std::set<scheme::Id> answer;  // [A3.53]
  wire::for_each_frame(rows, per_frame, [&](std::size_t begin, std::size_t end) {
    workers.report("searching", begin, rows);
    const auto positions =
        link.call<scheme::Positions>(scheme::round_2(next_rows.get(), random));  // [A3.20]
    // Round 3 has no group operations, so the other cores can start on the next frame.
    const bool overlaps = end < rows && workers.threads() > 1;
    next_rows = std::async(overlaps ? std::launch::async : std::launch::deferred, make_rows, end);
    const auto matches = link.call<scheme::Matches>(
        scheme::round_3(sk, state.param, range_at(begin), positions, random));  // [A3.44]
    const auto deleted = scheme::apply_matches(sk, plan, range_at(begin), matches, answer);
    if (details != nullptr) std::ranges::copy(deleted, std::back_inserter(details->deleted));
  });
  return answer;
}

}  // namespace espcks::party
