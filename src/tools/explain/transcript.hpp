#pragma once

#include "leakage/audit.hpp"
#include "tools/report/lines.hpp"

namespace espcks::audit {

/// The most that `explain` takes: triples and tested cross-tags together, and batches and searches.
inline constexpr std::size_t kMaxExplainedValues = 300;
inline constexpr std::size_t kMaxExplainedSteps = 40;
inline constexpr std::size_t kMaxExplainedBytes = 1U << 20U;

enum class Algorithm : std::uint8_t { setup, update, search };

/// A history's run through scheme/ref, with every line and every message.
struct Transcript {
  struct ExecutedLine {
    const Line* line = nullptr;
    std::vector<Bytes> outputs;
  };
  struct Step {
    Algorithm kind = Algorithm::setup;
    std::size_t number = 0;  // of the batch, from 1, or of the search, from 0
    std::vector<ExecutedLine> lines;
    std::vector<Bytes> frames;  // each request, then its reply
  };

  Workload workload;
  std::vector<Step> steps;
  View view;
  Report report;  // against the paper's function
};

/// The paper's own example.
Workload table_3();

[[noreturn]] void throw_too_large_to_explain();

/// One seed gives the same messages here and in an audit.
Transcript transcribe(const Workload& workload, scheme::Profile profile, std::uint64_t seed,
                      KeywordBound bound = {});

}  // namespace espcks::audit
