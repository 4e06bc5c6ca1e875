#pragma once

#include <map>

#include "leakage/trace/recorder.hpp"
#include "scheme/wire/message.hpp"

namespace espcks::audit {

/// A server can die between storing a batch and recording its Ok. This passes a trace on, and
/// supplies that Ok once a later State shows that the batch was stored.
class LostCommits {
 public:
  explicit LostCommits(Sink next) : next_(std::move(next)) {}

  void add(const Frame& frame);

 private:
  /// A batch that a connection has begun.
  struct Batch {
    wire::Begin begin;
    bool awaits_ok = false;
    bool was_supplied = false;  // with the Ok that the trace lacks
  };

  void on_request(const Frame& frame);
  /// Whether this is the real Ok of a batch that has been supplied with one already.
  bool is_late_reply(const Frame& frame);
  void supply_lost_oks(const wire::State& state);

  Sink next_;
  std::uint32_t stored_ = 0;                // the last batch that has had an Ok
  std::map<std::uint64_t, Batch> batches_;  // by connection
};

}  // namespace espcks::audit
