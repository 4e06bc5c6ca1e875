// Counts what an update and a search really call, and prints that beside the paper's Table 4.
#include <iostream>

#include "support/text.hpp"
#include "tests/bench/rig.hpp"
#include "tools/common/table.hpp"

using namespace espcks;

namespace {

std::map<std::string, std::size_t> counts;

void count(const char* operation, std::size_t times) {
  counts[concat(bench::Rig::is_server_running ? "server " : "client ", operation)] += times;
}

}  // namespace

// NOLINTBEGIN(bugprone-macro-parentheses)
#define COUNT_CALLS(name, symbol, operation, times, Result, parameters, arguments) \
  Result real_##name parameters asm("__real_" symbol);                             \
  Result counted_##name parameters asm("__wrap_" symbol);                          \
  Result counted_##name parameters {                                               \
    count(operation, times);                                                       \
    return real_##name arguments;                                                  \
  }
// NOLINTEND(bugprone-macro-parentheses)

// CMakeLists.txt reads these symbols, so each must stay one string.
// clang-format off
COUNT_CALLS(fixed, "crypto_scalarmult_ristretto255_base", "fixed-base powers", 1, int,
            (void* q, void* n), (q, n))
COUNT_CALLS(variable, "crypto_scalarmult_ristretto255", "variable-base powers", 1, int,
            (void* q, void* n, void* p), (q, n, p))
COUNT_CALLS(prf, "_ZN6espcks6crypto3PrfclESt4spanIKhLm18446744073709551615EE", "PRF calls", 1,
            crypto::Digest, (void* prf, ByteView input), (prf, input))
COUNT_CALLS(wide, "_ZN6espcks6crypto3Prf4wideERKNS0_5TupleE", "PRF calls", 1, crypto::WideDigest,
            (void* prf, void* input), (prf, input))
COUNT_CALLS(cells,
            "_ZNK6espcks6crypto3Aes7encryptESt4spanINS_5FixedILm16ENS0_9BlockRoleEEELm18446744073709551615EE",
            "PRF calls", blocks.size(), void, (void* aes, std::span<crypto::Block> blocks),
            (aes, blocks))
COUNT_CALLS(hash, "_ZN6espcks6crypto6sha256ESt4spanIKhLm18446744073709551615EE", "filter hashes", 4,
            crypto::Digest, (ByteView input), (input))
// clang-format on

namespace {

void add_rows(Table& table, bench::Profile profile) {
  // The table's symbols. u is the vocabulary, and C and r are the rows and the matches.
  constexpr std::size_t N = 10'000;
  constexpr std::size_t u = 805;
  constexpr std::size_t k = 20;
  constexpr std::size_t C = 1000;
  constexpr std::size_t r = 1000;
  constexpr std::size_t n = 4;
  constexpr std::size_t m_prime = (n - 1) * k;
  constexpr std::size_t lambda = 32;  // in bytes
  const std::size_t m = scheme::filter_size(N);
  const std::size_t ours = profile == bench::Profile::odxt ? 0 : 1;
  const auto row = [&](const char* phase, const std::string& what, std::size_t formula) {
    table.push_back(
        {std::string(audit::name_of(profile)), phase, what, concat(formula), concat(counts[what])});
  };

  bench::Rig rig(profile, bench::uniform_documents(C, N / C));
  rig.take_costs();
  counts.clear();
  rig.update();
  counts["bytes sent and stored"] = rig.take_costs().bytes_up;
  row("update", "client fixed-base powers", N);
  row("update", "client PRF calls", N + ours * (u + m));
  row("update", "client filter hashes", N * k);
  row("update", "bytes sent and stored", ours == 1 ? (N + m + u) * lambda : N * lambda + m / 8);

  counts.clear();
  rig.search(1);
  const bench::Costs costs = rig.take_costs();
  counts["bytes both ways"] = costs.bytes_up + costs.bytes_down;
  row("search", "client fixed-base powers", C * (n - 1));
  row("search", "client PRF calls", C * (n + 1) + ours * (n + C * m_prime));
  row("search", "server variable-base powers", C * (n - 1));
  row("search", "server filter hashes", C * (n - 1) * k);
  row("search", "bytes both ways",
      (C * n + r) * lambda + ours * (n * lambda + C * (m_prime * 4 + 2 * lambda)));
}

}  // namespace

int main() try {
  Table table{{"profile", "phase", "what", "Table 4", "counted"}};
  for (const auto profile : audit::kProfiles) add_rows(table, profile);
  std::cout << render_table(table);
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
