// Algorithm 3.
#include "audit/keyed/conformance.hpp"
#include "audit/keyed/line_up.hpp"
#include "audit/seen/statistics.hpp"
#include "scheme/base/text.hpp"

namespace espcks::audit {
namespace {

using namespace espcks::scheme;

class Zeros final : public crypto::Random {
 public:
  void fill(std::span<std::uint8_t> bytes) override { std::ranges::fill(bytes, 0); }
};

}  // namespace

Keyword Conformance::search(Conversation& talk, const Query& query,
                            const std::multiset<Bytes>& answer) {
  begin_step();
  check_tokens(talk, query);
  const Plan plan = plan_search(query, check_s_term(talk, query));
  const std::string why_due = concat("LFKA.Compare (A3.8) gives the s-term ",
                                     in_quotes(plan.s_term.w), " the count ", plan.s_term.cnt);
  std::set<Bytes> ids;
  const auto check_frame = [&](std::size_t begin, std::size_t end) {
    const RowRange range{begin + 1, end - begin};
    check_rows(talk.take<Rows>("A3.20", why_due), plan, range);
    const auto& positions = std::get<Positions>(talk.reply());
    check_probes(talk.take<Probes>("A3.44"), positions, range);
    for (const Match& match : std::get<Matches>(talk.reply()).sRList) {
      const auto& [op, id] = rows_.at(plan.s_term.w).at(begin + match.row);
      if (op == Op::add) ids.insert(first_bytes(id));
      if (op == Op::del) ids.erase(first_bytes(id));
    }
  };
  wire::for_each_frame(plan.s_term.cnt, wire::rows_per_frame(plan.x_terms.size()), check_frame);
  talk.finish(param_.vault);
  check_answer(ids, answer);
  return plan.s_term.w;
}

// A client that has not said Hello since an update starts under the r that it last heard.
void Conformance::check_tokens(Conversation& talk, const Query& query) {
  for (bool is_first = true; is_first || !std::holds_alternative<Frequencies>(talk.reply());
       is_first = false) {
    talk.take_hellos(param_.vault);
    const Tokens& received = talk.take<Tokens>("A3.4");
    const bool may_stand = is_first && std::ranges::count(nonces_, received.r) > 0;
    const Nonce& r = may_stand ? received.r : nonces_.back();
    const auto lined = line_up(round_1(sk_, query, r).T, received.T, std::identity());
    departures_.compare(Tokens{r, lined.items}, received, [&](Departure& departure) {
      for (const Keyword& w : query) {
        if (!std::ranges::equal(round_1(sk_, {w}, r).T.at(0), departure.expected)) continue;
        departure.add_remark("for " + in_quotes(w));
      }
    });
    lined.check_order(departures_, "Tokens", "A3.3", std::identity());
  }
}

// The first address shows which keyword the client took. Any of the rarest will do.
STerm Conformance::check_s_term(const Conversation& talk, const Query& query) {
  const auto count = [&](const Keyword& w) { return st_.Cnt.contains(w) ? st_.Cnt.at(w) : 0; };
  const Keyword& rarest = *std::ranges::min_element(query, {}, count);
  const Rows* first = talk.peek<Rows>();
  for (const Keyword& w : query) {
    if (first == nullptr || first->rows.empty() || count(w) == 0) continue;
    if (Prfs(sk_).address(w, 1) != first->rows.front().saddr) continue;
    if (count(w) != count(rarest)) {
      departures_.note({"Rows", 0, "s-term", "A3.8", first_bytes(bytes_of(rarest)),
                        first_bytes(bytes_of(w)),
                        concat(in_quotes(w), " has the count ", count(w), ", and ",
                               in_quotes(rarest), " only ", count(rarest))});
    }
    return {w, count(w)};
  }
  return {rarest, count(rarest)};
}

void Conformance::check_rows(const Rows& rows, const Plan& plan, RowRange range) {
  auto lined = line_up(make_rows(sk_, plan, range, workers_), rows.rows, &Row::saddr);
  for (std::size_t j = 0; j < std::min(range.size, rows.rows.size()); ++j) {
    const std::vector<Point>& xtokens = rows.rows[j].xtokens;
    auto [in_order, terms] = line_up(lined.items[j].xtokens, xtokens, std::identity());
    lined.items[j].xtokens = std::move(in_order);
    if (terms.size() < 2 || terms.size() != plan.x_terms.size()) continue;
    draws_.shuffles.push_back({draws_.steps.size() - 1,
                               range.first,
                               range.first - 1 + j,
                               {terms.begin(), terms.end()},
                               value_orders_of(xtokens)});
  }
  const auto name_s_term = [&](Departure& departure) {
    departure.add_remark(concat("the s-term is ", in_quotes(plan.s_term.w), ", with ",
                                counted(plan.s_term.cnt, "row")));
  };
  departures_.compare(Rows{lined.items}, rows, name_s_term, range.first - 1);
  lined.check_order(departures_, "Rows", "A3.11", &Row::saddr);
  if (rows.rows.size() != range.size) throw Conversation::Lost();
}

void Conformance::check_probes(const Probes& probes, const Positions& positions, RowRange range) {
  // With K_0 = 0, d0 is the mask that hides the client's K_0.
  Zeros zeros;
  Probes expected = round_3(sk_, param_, range, positions, zeros);
  for (std::size_t j = 0; j < std::min(range.size, probes.sBFList.size()); ++j) {
    const Probe& received = probes.sBFList[j];
    Probe& probe = expected.sBFList[j];
    const Cell K_0 = masked(std::exchange(probe.d0, received.d0), received.d0);
    probe.d1 = crypto::sym_enc(K_0, Cell{});
    if (probe.d1 == received.d1) drew(Drawn::Use::k_0, "K_0", K_0);
  }
  const auto blame_both = [](Departure& departure) {
    if (departure.field != "d1") return;
    departure.field = "d0 or d1";
    departure.add_remark("d1 is not Sym.Enc(K_0, 0) for the K_0 that d0 hides");
  };
  departures_.compare(expected, probes, blame_both, range.first - 1);
}

void Conformance::check_answer(const std::set<Bytes>& expected,
                               const std::multiset<Bytes>& answer) {
  if (std::ranges::equal(answer, expected)) return;
  if (const auto twice = std::ranges::adjacent_find(answer); twice != answer.end()) {
    return departures_.note({"answer",
                             0,
                             "id",
                             "A3.58",
                             {},
                             first_bytes(*twice),
                             "IdRList is a set, and its answer has this id twice"});
  }
  const auto first_only_in = [](const auto& ids, const auto& others) {
    const auto id = std::ranges::find_if(ids, [&](auto& one) { return !others.contains(one); });
    return id == ids.end() ? Bytes{} : first_bytes(*id);
  };
  departures_.note({"answer", 0, "id", "A3.56-62", first_only_in(expected, answer),
                    first_only_in(answer, expected),
                    concat("the matching rows give ", counted(expected.size(), "id"),
                           ", and its answer is another set, of ", counted(answer.size(), "id"))});
}

}  // namespace espcks::audit
