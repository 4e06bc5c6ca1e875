// The checks on Search, which is Algorithm 3.
#include "leakage/view/statistics.hpp"
#include "support/text.hpp"
#include "tools/gate/client/checker.hpp"
#include "tools/gate/client/list_matching.hpp"

namespace espcks::audit {
namespace {

using namespace espcks::scheme;

class Zeros final : public crypto::Random {
 public:
  void fill(std::span<std::uint8_t> bytes) override { std::ranges::fill(bytes, 0); }
};

}  // namespace

std::optional<Keyword> ClientChecker::search(RequestReader& requests, const Query& query,
                                             const ReportedIds& answer) {
  begin_step();
  if (!check_tokens(requests, query)) return std::nullopt;
  const Plan plan = plan_search(query, check_s_term(requests, query));
  const std::size_t per_frame = wire::rows_per_frame(plan.x_terms.size());
  std::set<Bytes> ids;  // the answer that follows from the rows which matched
  for (std::size_t done = 0; done < plan.s_term.cnt; done += per_frame) {
    const RowRange range{done + 1, std::min<std::size_t>(per_frame, plan.s_term.cnt - done)};
    const Matches* matches = check_rounds_2_and_3(requests, plan, range);
    if (matches == nullptr) return std::nullopt;
    for (const Match& match : matches->sRList) {
      const auto& [op, id] = rows_.at(plan.s_term.w).at(done + match.row);
      if (op == Op::add) ids.insert(first_bytes(id));
      if (op == Op::del) ids.erase(first_bytes(id));
    }
  }
  if (!requests.finish(param_.vault)) return std::nullopt;
  check_answer(ids, answer);
  return plan.s_term.w;
}

// For one frame of rows. Returns the server's last reply, or null if it did not come to that.
const Matches* ClientChecker::check_rounds_2_and_3(RequestReader& requests, const Plan& plan,
                                                   RowRange range) {
  const std::string why_due = concat("LFKA.Compare (A3.8) gives the s-term ",
                                     in_quotes(plan.s_term.w), " the count ", plan.s_term.cnt);
  const auto* rows = requests.take<Rows>("A3.20", why_due);
  if (rows == nullptr) return nullptr;
  check_rows(*rows, plan, range);
  const auto* positions = requests.reply<Positions>();
  if (rows->rows.size() != range.size || positions == nullptr) return nullptr;

  const auto* probes = requests.take<Probes>("A3.44");
  if (probes == nullptr) return nullptr;
  check_probes(*probes, *positions, range);
  return requests.reply<Matches>();
}

// A client that has not said Hello since an update starts under the r that it last heard. The
// server then answers with its state, and round 1 must come again under the newest r.
bool ClientChecker::check_tokens(RequestReader& requests, const Query& query) {
  for (bool is_first = true;; is_first = false) {
    requests.take_hellos(param_.vault);
    const auto* taken = requests.take<Tokens>("A3.4");
    if (taken == nullptr) return false;
    const Tokens& received = *taken;
    const bool may_keep_its_r = is_first && std::ranges::count(nonces_, received.r) > 0;
    const Nonce& r = may_keep_its_r ? received.r : nonces_.back();
    const auto matched = match_lists(round_1(sk_, query, r).T, received.T, std::identity());
    departures_.compare(Tokens{r, matched.items}, received, [&](Departure& departure) {
      for (const Keyword& w : query) {
        if (!std::ranges::equal(round_1(sk_, {w}, r).T.at(0), departure.expected)) continue;
        departure.add_remark("for " + in_quotes(w));
      }
    });
    matched.check_order(departures_, "Tokens", "A3.3", std::identity());
    if (requests.reply<Frequencies>() != nullptr) return true;
    if (requests.reply<wire::Refusal>() != nullptr) return false;
  }
}

// The first address shows which keyword the client took. Any of the rarest will do.
STerm ClientChecker::check_s_term(const RequestReader& requests, const Query& query) {
  const auto count = [&](const Keyword& w) { return st_.Cnt.contains(w) ? st_.Cnt.at(w) : 0; };
  const Keyword& rarest = *std::ranges::min_element(query, {}, count);
  const Rows* first = requests.peek<Rows>();
  for (const Keyword& w : query) {
    if (first == nullptr || first->rows.empty() || count(w) == 0) continue;
    if (Prfs(sk_).address(w, 1) != first->rows.front().saddr) continue;
    if (count(w) != count(rarest)) {
      departures_.note({.message = "Rows",
                        .field = "s-term",
                        .line = "A3.8",
                        .expected = first_bytes(bytes_of(rarest)),
                        .received = first_bytes(bytes_of(w)),
                        .remark = concat(in_quotes(w), " has the count ", count(w), ", and ",
                                         in_quotes(rarest), " only ", count(rarest))});
    }
    return {w, count(w)};
  }
  return {rarest, count(rarest)};
}

void ClientChecker::check_rows(const Rows& rows, const Plan& plan, RowRange range) {
  auto matched = match_lists(make_rows(sk_, plan, range, workers_), rows.rows, &Row::saddr);
  // A row's xtokens may come in any order. That order is the client's shuffle, which is kept.
  for (std::size_t j = 0; j < std::min(range.size, rows.rows.size()); ++j) {
    const std::vector<Point>& xtokens = rows.rows[j].xtokens;
    auto [in_order, terms] = match_lists(matched.items[j].xtokens, xtokens, std::identity());
    matched.items[j].xtokens = std::move(in_order);
    if (terms.size() < 2 || terms.size() != plan.x_terms.size()) continue;
    choices_.shuffles.push_back({.step = choices_.steps.size() - 1,
                                 .first_row_of_frame = range.first,
                                 .row = range.first - 1 + j,
                                 .terms = {terms.begin(), terms.end()},
                                 .sort_orders = sort_orders_of(xtokens)});
  }
  const auto name_s_term = [&](Departure& departure) {
    departure.add_remark(concat("the s-term is ", in_quotes(plan.s_term.w), ", with ",
                                counted(plan.s_term.cnt, "row")));
  };
  departures_.compare(Rows{matched.items}, rows, name_s_term, range.first - 1);
  matched.check_order(departures_, "Rows", "A3.11", &Row::saddr);
}

void ClientChecker::check_probes(const Probes& probes, const Positions& positions, RowRange range) {
  // A probe's d0 is a random K_0 XOR a mask that the keys determine. Our own probe with K_0 = 0
  // has just the mask, so it gives the client's K_0, and that determines d1.
  Zeros zeros;
  Probes expected = round_3(sk_, param_, range, positions, zeros);
  for (std::size_t j = 0; j < std::min(range.size, probes.sBFList.size()); ++j) {
    const Probe& received = probes.sBFList[j];
    Probe& probe = expected.sBFList[j];
    const Cell K_0 = masked(probe.d0, received.d0);
    probe.d0 = received.d0;
    probe.d1 = crypto::sym_enc(K_0, Cell{});
    if (probe.d1 == received.d1) record_choice(RandomValue::Use::k_0, "K_0", K_0);
  }
  const auto blame_both = [](Departure& departure) {
    if (departure.field != "d1") return;
    departure.field = "d0 or d1";
    departure.add_remark("d1 is not Sym.Enc(K_0, 0) for the K_0 that d0 hides");
  };
  departures_.compare(expected, probes, blame_both, range.first - 1);
}

void ClientChecker::check_answer(const std::set<Bytes>& expected, const ReportedIds& answer) {
  if (std::ranges::equal(answer, expected)) return;
  if (const auto twice = std::ranges::adjacent_find(answer); twice != answer.end()) {
    return departures_.note({.message = "answer",
                             .field = "id",
                             .line = "A3.58",
                             .received = first_bytes(*twice),
                             .remark = "IdRList is a set, and its answer has this id twice"});
  }
  const auto first_only_in = [](const auto& ids, const auto& others) {
    const auto id = std::ranges::find_if(ids, [&](auto& one) { return !others.contains(one); });
    return id == ids.end() ? Bytes{} : first_bytes(*id);
  };
  departures_.note(
      {.message = "answer",
       .field = "id",
       .line = "A3.56-62",
       .expected = first_only_in(expected, answer),
       .received = first_only_in(answer, expected),
       .remark = concat("the matching rows give ", counted(expected.size(), "id"),
                        ", and its answer is another set, of ", counted(answer.size(), "id"))});
}

}  // namespace espcks::audit
