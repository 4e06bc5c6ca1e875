#pragma once

#include "leakage/history/history.hpp"
#include "leakage/trace/recorder.hpp"

namespace espcks::audit {

/// Mistakes that an implementation of `repaired` could make and still answer every query rightly.
enum class Leak : std::uint8_t {
  none,
  reused_filter_key,
  reused_r,
  reused_pad,
  op_in_the_clear,
  length_depends_on_op,
  entries_in_insertion_order,
  counters_in_insertion_order,
  unmasked_counters,
  unblinded_alpha,
  tokens_in_query_order,
  unshuffled_xtokens,
  fixed_k0,
  counter_as_k0,
};

/// Runs a history of batches under 32 triples with one mistake, and shows `sink` the trace.
void run_leaky_client(const History& history, Leak leak, const Sink& sink);

}  // namespace espcks::audit
