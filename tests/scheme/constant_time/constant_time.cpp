// Run under valgrind by ci/constant-time. Keys are marked as uninitialised, so memcheck reports
// each branch and address that depends on one. With --plant, there is such a branch.
#include <valgrind/memcheck.h>

#include <iostream>

#include "espcks/error.hpp"
#include "scheme/crypto/seeded_random.hpp"
#include "scheme/store/memory_store.hpp"
#include "scheme/tuned/search.hpp"
#include "scheme/tuned/update.hpp"

namespace espcks::scheme {
namespace {

class SecretRandom final : public crypto::Random {
 public:
  void fill(std::span<std::uint8_t> bytes) override {
    source_.fill(bytes);
    VALGRIND_MAKE_MEM_UNDEFINED(bytes.data(), bytes.size());
  }

 private:
  crypto::SeededRandom source_{1};
};

/// Declassified: all of these are sent to the server.
template <class Item>
std::vector<Item> sent(std::vector<Item> items) {
  VALGRIND_MAKE_MEM_DEFINED(items.data(), items.size() * sizeof(Item));
  return items;
}

void run_profile(const Parameters& param, bool plants_branch) {
  SecretRandom secret;
  // The shuffle indexes memory by its random bytes, which are not a key.
  crypto::SeededRandom open(2);
  const Keys sk = setup_keys(secret);
  if (plants_branch && sk.K_T.expose()[0] % 2 == 0) std::cout << "even\n";

  const Id one{{1}};
  const std::vector<Triple> L{
      {Op::add, one, "a"}, {Op::add, one, "b"}, {Op::add, {}, "a"}, {Op::add, {{2}}, "b"}};
  OwnerState st =
      setup_state(param, param.profile == Profile::repaired ? KeywordBound(3) : std::nullopt);
  const Update batch = update(sk, param, st, L, draw_nonce(open), {});
  store::MemoryStore store;
  const auto edb = store.create({});
  begin_batch(*edb, param, 1);
  store_entries(*edb, sent(batch.entries), 1);
  edb->append_ecnts(batch.C);
  edb->append_cells(filter_of(param, 1), sent(encrypt_filter(sk, param, st, 0, st.BF.size())));
  edb->commit({});

  const Query Q{"a", "b"};
  const Plan plan = plan_search(sk, Q, batch.r, answer_round_1(*edb, round_1(sk, Q, batch.r)));
  const RowRange range{1, plan.s_term.cnt};
  Rows rows = round_2(make_rows(sk, plan, range, {}), open);
  for (Row& row : rows.rows) row.xtokens = sent(row.xtokens);
  const auto stored = look_up(*edb, rows);
  Probes probes = round_3(sk, param, range, answer_round_2(*edb, param, rows, stored, {}), secret);
  probes.sBFList = sent(std::move(probes.sBFList));
  std::set<Id> answer;
  apply_matches(sk, plan, range, answer_round_3(*edb, param, probes, stored), answer);
  if (answer != std::set{one}) throw Error("the search gave a wrong answer");

  // Opening is left out: it ends in a branch on the tag's validity, inside Botan.
  crypto::Aead(crypto::Secret<struct DocumentKeyRole>(secret).expose()).seal({}, {}, Bytes(300));
}

}  // namespace
}  // namespace espcks::scheme

int main(int argc, char** /*argv*/) try {
  using espcks::scheme::Profile;
  if (RUNNING_ON_VALGRIND == 0) throw espcks::Error("this checks nothing outside valgrind");
  espcks::scheme::run_profile({{}, Profile::repaired, 0}, argc > 1);
  espcks::scheme::run_profile({{}, Profile::paper, 10}, argc > 1);
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
