#include "scheme/tuned/search.hpp"

#include "espcks/error.hpp"
#include "scheme/blocks/shve.hpp"
#include "scheme/blocks/triple.hpp"

namespace espcks::scheme {

Tokens round_1(const Keys& sk, const Query& Q, const Nonce& r) {
  return {.r = r, .T = lfka::token_gen(Q, sk.K, r)};  // [A3.2-3] [E4]
}

Plan plan_search(const Query& Q, STerm s_term) {
  Plan plan{.s_term = std::move(s_term), .x_terms = {Q.begin(), Q.end()}};
  std::erase(plan.x_terms, plan.s_term.w);  // [A3.9]
  return plan;
}

Plan plan_search(const Keys& sk, const Query& Q, const Nonce& r, const Frequencies& reply) {
  return plan_search(Q, lfka::compare(Q, reply.Delta, sk.K, r));  // [A3.8]
}

std::vector<Row> make_rows(const Keys& sk, const Plan& plan, RowRange range,
                           const Workers& workers) {
  const Keyword& w_1 = plan.s_term.w;
  std::vector<Row> rows(range.size);  // [A3.10]
  workers.for_chunks(range.size, [&](std::size_t begin, std::size_t end) {
    Prfs F(sk);
    std::vector<Scalar> x_of_terms;
    for (const Keyword& w_i : plan.x_terms) x_of_terms.push_back(F.x(w_i));
    for (std::size_t row = begin; row < end; ++row) {  // [A3.11]
      const std::uint64_t j = range.first + row;
      rows[row].saddr = F.address(w_1, j);  // [A3.12-13] [E5] [E10]
      const Scalar z = F.z(w_1, j);
      for (const Scalar& x : x_of_terms) {                       // [A3.14]
        rows[row].xtokens.push_back(crypto::power_of_g(z * x));  // [A3.15-17]
      }
    }  // [A3.19]
  });
  return rows;
}

Rows round_2(std::vector<Row> rows, crypto::Random& random) {
  for (Row& row : rows) random.shuffle(row.xtokens);  // [A3.18]
  return {std::move(rows)};
}

Probes round_3(const Keys& sk, const Parameters& param, RowRange range, const Positions& reply,
               crypto::Random& random) {
  if (reply.vBFind.size() != range.size) throw Error("the server answered for the wrong rows");
  const std::vector<Cell> K_0 = random.draw_many<Cell>(range.size);
  std::uint32_t filter = 0;
  crypto::Aes key(filter_key(sk, param, filter).expose());
  std::vector<shve::Constraint> vBF;
  Probes probes;                                  // [A3.36]
  for (std::size_t j = 0; j < range.size; ++j) {  // [A3.37]
    const RowPositions& vBFind = reply.vBFind[j];
    if (vBFind.filter != filter) {
      filter = vBFind.filter;
      key.rekey(filter_key(sk, param, filter).expose());  // [R1]
    }
    vBF.clear();                                   // [A3.35] every place not listed is a wildcard
    for (const Position hind : vBFind.hinds) {     // [A3.38]
      if (!vBF.empty() && hind <= vBF.back().l) {  // a repeat would cancel under XOR
        throw Error("the server sent filter positions that repeat or are out of order");
      }
      vBF.push_back({.l = hind, .bit = 1});  // [A3.39-40]
    }
    probes.sBFList.push_back(shve::key_gen(key, vBF, K_0[j]));  // [A3.41-43]
  }
  return probes;
}

std::vector<Id> apply_matches(const Keys& sk, const Plan& plan, RowRange range,
                              const Matches& reply, std::set<Id>& IdRList) {
  Prfs F(sk);
  std::vector<Id> deleted;
  std::size_t next_row = 0;
  for (const auto& [row, sval] : reply.sRList) {  // [A3.54-55]
    if (row < next_row || row >= range.size) throw Error("the server matched the wrong rows");
    next_row = std::size_t{row} + 1;
    const Value pad = F.pad(plan.s_term.w, range.first + row);
    // Declassified: id and op are the user's answer, not a key.
    const Value id_op = crypto::declassified(masked(sval, pad));  // [A3.56]
    const auto op = static_cast<Op>(id_op.back());
    if (op == Op::add) {                   // [A3.57]
      IdRList.insert(leading<Id>(id_op));  // [A3.58]
    } else if (op == Op::del) {            // [A3.59]
      IdRList.erase(leading<Id>(id_op));   // [A3.60-61]
      deleted.push_back(leading<Id>(id_op));
    } else {
      throw Error("the server sent a row that does not decrypt");
    }
  }  // [A3.62]
  return deleted;
}

}  // namespace espcks::scheme
