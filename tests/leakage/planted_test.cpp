#include <cmath>
#include <sstream>

#include "leakage/trace/trace.hpp"
#include "leakage/view/statistics.hpp"
#include "support/text.hpp"
#include "tests/helpers/expect.hpp"
#include "tests/helpers/helpers.hpp"
#include "tests/helpers/reports.hpp"
#include "tests/leakage/leaky_client.hpp"

namespace espcks::audit {
namespace {

Workload busy_workload() {
  std::string text;
  for (int id = 0; id < 24; ++id) {
    text += concat("add ", id, " s a b", id % 3 == 0 ? " c d e" : " f", "\n");
    if (id % 4 == 3) text += "search s a b\nsearch a c f\n";
  }
  return workload_from(text + "del 1 s a b f\nsearch s a b\nsearch s a b\n");
}

Recording record(Leak leak) {
  Recording recording;
  run_leaky_client(make_history(busy_workload(), UpdatePolicy::versioned), leak, recording.sink());
  return recording;
}

std::string evidence_in(const Recording& recording) {
  return evidence_of(recording.audit(busy_workload()).findings());
}

TEST(PlantedLeak, TheControlWithoutOneIsClean) { EXPECT_EQ(evidence_in(record(Leak::none)), ""); }

class PlantedLeaks : public ::testing::TestWithParam<std::pair<Leak, const char*>> {};

INSTANTIATE_TEST_SUITE_P(
    Each, PlantedLeaks,
    ::testing::Values(std::pair{Leak::reused_filter_key, "cell of batch . recurs as cell"},
                      std::pair{Leak::reused_r, "r of batch 1 recurs as r"},
                      std::pair{Leak::reused_pad, "val of batch . recurs as val"},
                      std::pair{Leak::op_in_the_clear, "byte 16 of val is not uniform"},
                      std::pair{Leak::length_depends_on_op, "batch 7 has Entries of 654 bytes"},
                      std::pair{Leak::entries_in_insertion_order, "unsorted entries"},
                      std::pair{Leak::counters_in_insertion_order, "unsorted C"},
                      std::pair{Leak::unmasked_counters, "ecnt - ftoken is not uniform"},
                      std::pair{Leak::unblinded_alpha, "alpha of batch . recurs as alpha"},
                      std::pair{Leak::tokens_in_query_order, "unsorted T"},
                      std::pair{Leak::unshuffled_xtokens, "xtokens are not shuffled"},
                      std::pair{Leak::fixed_k0, "d. of row . of search . recurs"},
                      std::pair{Leak::counter_as_k0, "(d0|K_0') is not uniform"}));

TEST_P(PlantedLeaks, IsFlaggedForItsOwnReason) {
  const std::string evidence = evidence_in(record(GetParam().first));
  EXPECT_TRUE(::testing::internal::RE::PartialMatch(evidence, GetParam().second)) << evidence;
}

TEST(CheckedTrace, AServerThatDropsAMatchIsFlagged) {
  Recording recording = record(Leak::none);
  recording.rewrite<scheme::Matches>([](auto& reply) {
    if (!reply.sRList.empty()) reply.sRList.pop_back();
  });
  EXPECT_HAS(evidence_in(recording), "answers a Probes message differently");
  EXPECT_HAS(evidence_in(recording), "should match and does not");
  EXPECT_HAS(evidence_in(recording), "search 1 misses the document \"3\"");
}

TEST(CheckedTrace, TooManySurplusMatchesAreNotFalsePositives) {
  Recording recording = record(Leak::none);
  recording.rewrite<scheme::Matches>([](auto& reply) {
    if (reply.sRList.empty()) reply.sRList = {{0, {}}, {1, {}}};
  });
  EXPECT_HAS(evidence_in(recording), "too many for chance");
}

TEST(CheckedTrace, AnAddressWithTwoValuesIsFlagged) {
  Recording recording = record(Leak::none);
  recording.rewrite<wire::Entries>([](auto& frame) {
    frame.entries.push_back(frame.entries.back());
    frame.entries.back().val[0] ^= 1U;
  });
  EXPECT_HAS(evidence_in(recording), "sends an address again");
}

TEST(CheckedTrace, AnotherWorkloadIsAMismatch) {
  const Recording recording = record(Leak::none);
  Workload other = busy_workload();
  other.back().words = {"c", "a", "b"};
  EXPECT_HAS(evidence_of(recording.audit(other).findings()), "rows of search 14");
  other.pop_back();
  EXPECT_EQ(kinds_of(recording.audit(other).findings()), Kinds{"history-mismatch"});
}

TEST(Trace, AnErrorNamesItsLine) {
  const auto failure = [](const std::string& text) {
    std::istringstream input(text);
    return testing::error_of([&] { read_trace(input, ViewBuilder().sink()); });
  };
  const std::string ok = trace_header() + trace_line({1, party::Role::user, false, Bytes{1, 2}});
  EXPECT_EQ(failure(""), "line 1: the trace is empty");
  EXPECT_HAS(failure(R"({"format":"espcks-trace","version":2})"), "format version 2");
  EXPECT_HAS(failure(trace_header() + "\n{"), "line 3: not a JSON object");
  EXPECT_HAS(failure(trace_header() + R"({"hex":"0"})"), "line 2: not a whole number");
  EXPECT_HAS(failure(trace_header() + std::string(3'000'000, ' ')), "line 2: longer than");
  EXPECT_EQ(failure(ok), "line 2: a reply has no request before it");
}

TEST(Statistics, TheTailBoundIsNeverBelowTheExactTail) {
  for (const double p : {0.5, 1.0 / 256}) {
    double exact = 0;
    double term = std::pow(p, 60);
    for (std::uint64_t hits = 60; static_cast<double>(hits) > 60 * p; --hits) {
      exact += term;
      EXPECT_GE(tail_bound(hits, 60, p) * (1 + 1e-9), exact);
      EXPECT_LE(tail_bound(hits, 60, p), 30 * exact);
      term *= static_cast<double>(hits) / static_cast<double>(61 - hits) * (1 - p) / p;
    }
  }
  EXPECT_TRUE(could_be_false_positives(1, 1));
  EXPECT_FALSE(could_be_false_positives(2, 2));
}

}  // namespace
}  // namespace espcks::audit
